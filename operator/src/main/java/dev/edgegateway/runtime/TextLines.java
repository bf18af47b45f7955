package dev.edgegateway.runtime;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;

/** Puts the time, the level and the message on one line. Logback's own patterns load a hundred classes at each start. */
final class TextLines extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** Messages quote users and hosts, whose text must not start a line of its own. */
    private static final Pattern CONTROLS = Pattern.compile("\\p{Cntrl}+");

    @Override
    public String doLayout(ILoggingEvent event) {
        String level = (event.getLevel() + " ").substring(0, 5);
        String message =
                CONTROLS.matcher(String.valueOf(event.getFormattedMessage())).replaceAll(" ");
        String trace = event.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(event.getThrowableProxy());
        return TIME.format(event.getInstant()) + " " + level + " " + message + "\n" + trace;
    }
}
