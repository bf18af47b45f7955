package dev.edgegateway.lab;

import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;

/** Stands in for a UDP NodePort. It answers each datagram with its name and the sender's address. */
public final class UdpEcho implements AutoCloseable {
    private final DatagramSocket socket;

    public UdpEcho(String name, String address, int port) {
        try {
            socket = new DatagramSocket(new InetSocketAddress(address, port));
        } catch (SocketException e) {
            throw new UncheckedIOException(e);
        }
        Background.run(() -> {
            while (true) {
                DatagramPacket question = new DatagramPacket(new byte[64], 64);
                socket.receive(question);
                byte[] answer =
                        (name + " " + question.getAddress().getHostAddress()).getBytes(StandardCharsets.US_ASCII);
                socket.send(new DatagramPacket(answer, answer.length, question.getSocketAddress()));
            }
        });
    }

    @Override
    public void close() {
        socket.close();
    }
}
