package dev.edgegateway.lab;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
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
        try {
            ServerSocket bound = new ServerSocket();
            bound.setReuseAddress(true);
            bound.bind(address, 512);
            listener = bound;
            accepting = Background.run(() -> accept(bound));
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot listen on " + address, e);
        }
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
        try {
            listener = new ServerSocket();
            listener.setReuseAddress(true);
            listener.bind(address, 1);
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
