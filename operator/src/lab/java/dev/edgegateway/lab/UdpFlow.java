package dev.edgegateway.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;

/** A UDP client that keeps its port, so that the kernel sees one flow. It takes answers only from the address that it asked. */
public final class UdpFlow implements AutoCloseable {
    private final DatagramSocket socket;

    public UdpFlow(String source, String address, int port) {
        try {
            socket = new DatagramSocket(new InetSocketAddress(source, 0));
            socket.connect(new InetSocketAddress(address, port));
            socket.setSoTimeout(1000);
        } catch (SocketException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The answer to one datagram of a new flow. */
    public static String ask(String source, String address, int port) {
        try (UdpFlow flow = new UdpFlow(source, address, port)) {
            return flow.ask();
        }
    }

    /** It is empty if no answer comes. */
    public String ask() {
        try {
            socket.send(new DatagramPacket(new byte[] {'?'}, 1));
            DatagramPacket answer = new DatagramPacket(new byte[256], 256);
            socket.receive(answer);
            return new String(answer.getData(), 0, answer.getLength(), StandardCharsets.US_ASCII);
        } catch (IOException none) {
            return "";
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
