package dev.edgegateway.cli.explain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Result;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The name that {@code explain} is asked about. People paste what their browser shows.
 *
 * @param port 0 unless the argument names one
 * @param path fit for a request line
 */
record AskedUrl(DomainPattern name, boolean tls, int port, String path) {
    private static final Pattern URL = Pattern.compile("(?s)(?:(\\w+)://)?(.*?)(?::(\\d+))?([/?][^#]*)?(#.*)?\\z");

    static AskedUrl parse(String argument) throws BadInput {
        MatchResult url = URL.matcher(argument.strip()).results().findFirst().orElseThrow();
        Result<DomainPattern> parsed = DomainPattern.parse(url.group(2));
        if (parsed instanceof Result.Failed<DomainPattern> failed) {
            throw new BadInput(failed.problem().message());
        }
        DomainPattern name = parsed.toOptional()
                .filter(DomainPattern::isExact)
                .orElseThrow(() -> new BadInput(
                        Problem.quote(url.group(2)) + " is a wildcard. Give one name, as a client would send it."));
        String port = Objects.requireNonNullElse(url.group(3), "0");
        if (port.length() > 5 || Integer.parseInt(port) > 65_535) {
            throw new BadInput(Problem.quote(port) + " is not a port from 1 to 65535");
        }
        String path = Objects.requireNonNullElse(url.group(4), "");
        return new AskedUrl(
                name,
                !"http".equalsIgnoreCase(url.group(1)),
                Integer.parseInt(port),
                escaped(path.startsWith("/") ? path : "/" + path));
    }

    private static String escaped(String path) {
        StringBuilder text = new StringBuilder();
        for (byte b : path.getBytes(UTF_8)) {
            text.append(b > ' ' && b < 127 ? String.valueOf((char) b) : "%%%02X".formatted(b));
        }
        return text.toString();
    }

    /** Where the probe goes: to the URL's port if it names one, and over plain HTTP only if it says so. */
    ExpectedEdge narrow(ExpectedEdge expected) {
        int chosen = port != 0 ? port : tls ? 0 : expected.httpPort();
        return chosen == 0 ? expected : expected.onPort(tls, chosen);
    }
}
