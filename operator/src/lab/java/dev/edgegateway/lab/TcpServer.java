package dev.edgegateway.lab;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;

/** A listener that gives each connection a thread, and that can be stopped and started again. */
final class TcpServer {
    interface Handler {
        void serve(Socket socket) throws IOException;
    }

    private final InetSocketAddress address;
    private final Handler handler;
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private ServerSocket listener;
    private Future<?> accepting;

    TcpServer(String address, int port, Handler handler) {
        this.address = new InetSocketAddress(address, port);
        this.handler = handler;
    }

    synchronized void start() {
        if (listener != null) {
            return;
        }
        ServerSocket bound = listen(512);
        listener = bound;
        accepting = Background.run(() -> accept(bound));
    }

    /** A process that another test is just starting holds a copy of the former listener for a moment. */
    private ServerSocket listen(int queue) {
        return Wait.patiently()
                .ignoreException(BindException.class)
                .until(() -> new ServerSocket(address.getPort(), queue, address.getAddress()), ServerSocket::isBound);
    }

    synchronized void stop() {
        if (listener != null) {
            close(listener);
            listener = null;
            // The port stays bound until the thread has left accept().
            Wait.until(address + " to close", accepting::isDone);
        }
        dropConnections();
    }

    /** Leaves new connections with no answer at all, until {@link #stop}: the kernel drops them once a queue is full. */
    synchronized void vanish() {
        stop();
        listener = listen(1);
        try {
            for (int queued = 0; queued < 2; queued++) {
                SocketChannel filler = SocketChannel.open();
                open.add(filler.socket());
                filler.configureBlocking(false);
                filler.connect(address);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot fill the queue of " + address, e);
        }
    }

    void dropConnections() {
        open.forEach(TcpServer::close);
    }

    private void accept(ServerSocket bound) throws IOException {
        while (true) {
            Socket socket = bound.accept();
            open.add(socket);
            Background.run(() -> {
                try (socket) {
                    socket.setTcpNoDelay(true);
                    handler.serve(socket);
                } finally {
                    open.remove(socket);
                }
            });
        }
    }

    private static void close(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
