package dev.edgegateway.cli.init;

import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Problem;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the operator reaches a host's sshd. The port is empty if the user named none. */
public record SshAddress(String host, OptionalInt port) {
    static final int DEFAULT_PORT = 22;

    private static final Pattern WITH_PORT = Pattern.compile("(?:\\[(.+)]|([^:]+))(?::(\\d{1,5}))?");

    SshAddress(String host, int port) {
        this(host, OptionalInt.of(port));
    }

    /** Takes HOST, HOST:PORT and [HOST]:PORT. */
    public static SshAddress parse(String text) throws BadInput {
        Matcher parts = WITH_PORT.matcher(text);
        boolean split = parts.matches();
        String host = !split ? text : parts.group(1) != null ? parts.group(1) : parts.group(2);
        OptionalInt port = split && parts.group(3) != null
                ? OptionalInt.of(Integer.parseInt(parts.group(3)))
                : OptionalInt.empty();
        boolean isName = host.matches("(?=.*[a-zA-Z])\\w[-\\w.]*") && host.length() <= Syntax.HOST.maxLength();
        if (!(isName || IpAddress.parse(host).isPresent()) || port.stream().anyMatch(n -> n < 1 || n > 65_535)) {
            throw new BadInput("--address " + Problem.quote(text)
                    + " is not an IP address or a host name, with or without a port, such as 172.16.16.1:2222");
        }
        return new SshAddress(host, port);
    }

    int portOrDefault() {
        return port.orElse(DEFAULT_PORT);
    }

    /** Gives the address as known_hosts spells it. */
    @Override
    public String toString() {
        return portOrDefault() == DEFAULT_PORT ? host : "[" + host + "]:" + portOrDefault();
    }
}
