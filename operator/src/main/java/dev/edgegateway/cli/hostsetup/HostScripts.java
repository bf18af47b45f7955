package dev.edgegateway.cli.hostsetup;

import dev.edgegateway.host.protocol.KernelProgram;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.render.Resources;
import java.util.List;
import java.util.regex.Pattern;

/** The shell scripts that an administrator's login runs on a host. */
public final class HostScripts {
    private static final Pattern PUBLIC_KEY =
            Pattern.compile("(ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\\d{3}) AAAA[A-Za-z0-9+/]+={0,2}");

    private HostScripts() {}

    /** @param publicKey its type and base64, with no comment */
    public static String setup(String publicKey, PortRanges udpPorts, PortRanges tcpPorts) {
        if (!PUBLIC_KEY.matcher(publicKey).matches()) {
            throw new IllegalArgumentException("not a public key");
        }
        return text("host-setup.sh")
                .replace("@COMMAND@", text("edgegateway-host.sh").stripTrailing())
                .replace("@UDP@", udp().stripTrailing())
                .replace("@UDP_PORTS@", udpPorts.toString())
                .replace("@TCP_PORTS@", tcpPorts.toString())
                .replace("@KEY@", publicKey);
    }

    public static String udp() {
        return text("host-udp.sh")
                .replace("@HELPER@", KernelProgram.HELPER.stripTrailing())
                .replace("@UNIT@", KernelProgram.UNIT.stripTrailing());
    }

    public static String undo() {
        return text("host-undo.sh");
    }

    public static String survey() {
        return KernelProgram.withPackages(text("host-survey.sh"));
    }

    public static String evict() {
        return text("host-evict.sh");
    }

    /** The programs that the set-up installs, as their files have them. */
    public static List<String> programs() {
        return List.of(text("edgegateway-host.sh").stripTrailing() + "\n", KernelProgram.HELPER.stripTrailing() + "\n");
    }

    public static String keys() {
        return text("host-keys.sh");
    }

    private static String text(String name) {
        return Resources.text(HostScripts.class, "/dev/edgegateway/host/" + name)
                .replace("@FILES@", String.join(" ", Part.linkedFiles()));
    }
}
