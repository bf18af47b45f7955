package dev.edgegateway.lab;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** What a {@link Client} got. If no answer came, the status is {@link #NONE} and the body says why. */
public record Response(int status, HttpHead head, String body) {
    public static final int NONE = 0;

    static Response none(IOException cause) {
        return new Response(NONE, new HttpHead("", List.of()), cause.toString());
    }

    public String header(String name) {
        return head.header(name);
    }

    /** The name of the {@link Backend} that answered, or "" if none did. */
    public String backend() {
        return header("X-Backend");
    }

    /** Whether a {@link Backend} answered. */
    public boolean served() {
        return !backend().isEmpty();
    }

    /** The request as it reached the {@link Backend}. */
    public HttpHead received() {
        if (!served()) {
            throw new AssertionError("No backend answered: " + this);
        }
        try {
            return HttpHead.read(new ByteArrayInputStream((body + "\n").getBytes(StandardCharsets.ISO_8859_1)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
