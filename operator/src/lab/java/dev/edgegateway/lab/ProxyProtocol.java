package dev.edgegateway.lab;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** What a {@link Backend} insists on at the start of a connection. It closes one that starts otherwise. */
public enum ProxyProtocol {
    NONE,
    V1,
    V2;

    private static final byte[] V2_SIGNATURE = "\r\n\r\n\0\r\nQUIT\n".getBytes(StandardCharsets.US_ASCII);

    /** Consumes the header and no more. Without an address in it, as in a health check, the peer is the client. */
    InetAddress readClient(Socket socket) throws IOException {
        return switch (this) {
            case NONE -> socket.getInetAddress();
            case V1 -> readV1(socket.getInputStream(), socket.getInetAddress());
            case V2 -> readV2(socket.getInputStream(), socket.getInetAddress());
        };
    }

    private static InetAddress readV1(InputStream in, InetAddress peer) throws IOException {
        expect(in, "PROXY ".getBytes(StandardCharsets.US_ASCII));
        String[] words = HttpHead.readLine(in).split(" ");
        return words[0].equals("UNKNOWN") ? peer : InetAddress.getByName(words[1]);
    }

    private static InetAddress readV2(InputStream in, InetAddress peer) throws IOException {
        expect(in, V2_SIGNATURE);
        ByteBuffer header = ByteBuffer.wrap(HttpHead.readExactly(in, 4));
        byte[] addresses = HttpHead.readExactly(in, Short.toUnsignedInt(header.getShort(2)));
        return switch (header.get(1) >> 4) {
            case 1 -> InetAddress.getByAddress(Arrays.copyOf(addresses, 4));
            case 2 -> InetAddress.getByAddress(Arrays.copyOf(addresses, 16));
            default -> peer;
        };
    }

    private static void expect(InputStream in, byte[] start) throws IOException {
        if (!Arrays.equals(in.readNBytes(start.length), start)) {
            throw new IOException("No PROXY header");
        }
    }
}
