package dev.edgegateway.cluster.client;

import io.fabric8.kubernetes.client.http.AsyncBody;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An answer's body, read as it arrives. It holds only a few buffers, and a read fails after too long a silence, which
 * the client's own streams would wait out for ever.
 */
final class Body extends InputStream {
    private sealed interface Piece {}

    private record Bytes(List<ByteBuffer> buffers) implements Piece {}

    private record End(@Nullable Throwable failure) implements Piece {}

    private final BlockingQueue<Piece> pieces = new LinkedBlockingQueue<>();
    private final Duration patience;
    private List<ByteBuffer> buffers = List.of();
    private @Nullable AsyncBody source;
    private boolean ended;

    Body(Duration patience) {
        this.patience = patience;
    }

    void arrived(List<ByteBuffer> more) {
        pieces.add(new Bytes(List.copyOf(more)));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Its failure arrives as an End.
    void readFrom(AsyncBody body) {
        source = body;
        body.done().whenComplete((done, failure) -> pieces.add(new End(failure)));
        body.consume();
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (!ended) {
            for (ByteBuffer buffer : buffers) {
                if (buffer.hasRemaining()) {
                    int count = Math.min(length, buffer.remaining());
                    buffer.get(into, offset, count);
                    return count;
                }
            }
            awaitMore();
        }
        return -1;
    }

    private void awaitMore() throws IOException {
        Piece next;
        try {
            next = pieces.poll(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        if (next instanceof Bytes bytes && source != null) {
            buffers = bytes.buffers();
            source.consume();
        } else if (next instanceof End end) {
            ended = true;
            if (end.failure() != null) {
                throw ApiFailure.because("the connection broke");
            }
        } else {
            throw ApiFailure.timeout();
        }
    }

    /** Before the end, this closes the connection too. */
    @Override
    public void close() {
        if (!ended && source != null) {
            ended = true;
            source.cancel();
        }
    }
}
