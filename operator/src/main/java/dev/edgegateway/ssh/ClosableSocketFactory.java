package dev.edgegateway.ssh;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import javax.net.SocketFactory;

/** Hands sshj a socket that we hold too, so that closing it can end a call at any stage, even the TCP connect. */
final class ClosableSocketFactory extends SocketFactory {
    private final Socket socket = new Socket();

    @Override
    public Socket createSocket() throws IOException {
        // Without this, each exchange waits some 40 ms for a delayed ACK.
        socket.setTcpNoDelay(true);
        return socket;
    }

    void close() {
        try {
            socket.close();
        } catch (IOException e) {
            // It is unusable either way.
        }
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
        return connected(new InetSocketAddress(host, port));
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
        return connected(new InetSocketAddress(host, port));
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress localHost, int localPort) throws IOException {
        return createSocket(InetAddress.getByName(host), port, localHost, localPort);
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort) throws IOException {
        socket.bind(new InetSocketAddress(localHost, localPort));
        return createSocket(host, port);
    }

    private Socket connected(InetSocketAddress address) throws IOException {
        createSocket().connect(address);
        return socket;
    }
}
