package dev.edgegateway.host.protocol;

import dev.edgegateway.render.Resources;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The helper that root runs on a host to have its kernel forward ports, and the helper's systemd unit. */
public final class KernelProgram {
    private static final Pattern PACKAGE = Pattern.compile("(?m)^use (\\w+) \\(\\);$");

    /** One file, with the text of each of the helper's packages in place of the line that loads it. */
    public static final String HELPER = PACKAGE.matcher(text("edgegateway-udp.pl"))
            .replaceAll(line -> Matcher.quoteReplacement("{\n" + text("helper/" + line.group(1) + ".pm") + "}"));

    public static final String UNIT = text("edgegateway-udp.service");

    private KernelProgram() {}

    private static String text(String name) {
        return Resources.text(KernelProgram.class, "/dev/edgegateway/host/" + name);
    }
}
