package dev.edgegateway.privacy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** One TCP connection that relay.pl holds on the host. It is a socket so that Java's TLS can run over it. */
final class RelayedSocket extends Socket {
    static final String HOST_LOST = "the connection to the host ended";

    private static final int MAX_LINE = 1 << 16;
    private static final Pattern REPLY = Pattern.compile("\\+[0-9a-f]*+");

    private final InputStream replies;
    private final OutputStream commands;
    private final int port;
    private ByteArrayInputStream unread = new ByteArrayInputStream(new byte[0]);
    private String failure = "";

    RelayedSocket(InputStream replies, OutputStream commands, int port) {
        this.port = port;
        this.replies = replies;
        this.commands = commands;
    }

    /** Connects to the first of the addresses that answers, and gives that address. */
    String open(String addresses) throws IOException {
        return new String(call('o', (port + " " + addresses).getBytes(US_ASCII)), US_ASCII);
    }

    /** Why the relay failed, or empty. TLS hides that behind exceptions of its own. */
    String failure() {
        return failure;
    }

    private byte[] call(char verb, byte[] payload) throws IOException {
        if (failure.isEmpty()) {
            failure = HOST_LOST;
            commands.write((verb + HexFormat.of().formatHex(payload) + "\n").getBytes(US_ASCII));
            commands.flush();
            String reply = readLine();
            if (REPLY.matcher(reply).matches() && reply.length() % 2 == 1) {
                failure = "";
                return HexFormat.of().parseHex(reply, 1, reply.length());
            }
            failure = "the host gets no answer from the workers on port " + port;
        }
        throw new IOException(failure);
    }

    /** It reads no further than the line's end, since the stream may go on with another program's output. */
    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next; (next = replies.read()) != '\n'; ) {
            if (next < 0 || line.length() > MAX_LINE) {
                throw new EOFException();
            }
            line.append((char) next);
        }
        return line.toString();
    }

    @Override
    public InputStream getInputStream() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                return filled().read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return length == 0 ? 0 : filled().read(into, offset, length);
            }
        };
    }

    private ByteArrayInputStream filled() throws IOException {
        if (unread.available() == 0) {
            unread = new ByteArrayInputStream(call('r', new byte[0]));
        }
        return unread;
    }

    @Override
    public OutputStream getOutputStream() {
        return new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                call('w', new byte[] {(byte) one});
            }

            @Override
            public void write(byte[] from, int offset, int length) throws IOException {
                call('w', Arrays.copyOfRange(from, offset, offset + length));
            }
        };
    }

    @Override
    public boolean isConnected() {
        return true;
    }
}
