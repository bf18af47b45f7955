package dev.edgegateway.host.protocol;

import dev.edgegateway.render.Resources;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The helper that root runs on a host to have its kernel forward ports, and the helper's systemd unit. */
public final class KernelProgram {
    private static final Pattern PACKAGE = Pattern.compile("(?m)^use (\\w+) \\(\\);$");

    public static final String HELPER = withPackages(text("edgegateway-udp.pl"));

    public static final String UNIT = text("edgegateway-udp.service");

    private KernelProgram() {}

    /** Gives one file, with the text of each of the helper's packages in place of the line that loads it. */
    public static String withPackages(String program) {
        return PACKAGE.matcher(program)
                .replaceAll(line -> Matcher.quoteReplacement("{\n" + text("helper/" + line.group(1) + ".pm") + "}"));
    }

    private static String text(String name) {
        return Resources.text(KernelProgram.class, "/dev/edgegateway/host/" + name);
    }
}
