package dev.edgegateway.lab;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** A Pod in a {@link RealCluster} for the Service of examples/game-server. On both ports it answers "game" and the client's address. */
public final class GamePod {
    public static final int TCP = 25_565;
    public static final int UDP = 19_132;

    /** The image's Perl has no modules, so the numbers stand for AF_INET, SOCK_STREAM and SOCK_DGRAM. */
    private static final String MANIFEST = """
        apiVersion: apps/v1
        kind: Deployment
        metadata: {name: minecraft}
        spec:
          selector: {matchLabels: {app: minecraft}}
          template:
            metadata: {labels: {app: minecraft}}
            spec:
              terminationGracePeriodSeconds: 1
              containers:
                - name: game
                  image: lab/busybox:1
                  readinessProbe: {tcpSocket: {port: 25565}, periodSeconds: 1, failureThreshold: 60}
                  command:
                    - perl
                    - -e
                    - |
                      sub answer { 'game ' . join '.', unpack 'x4 C4', shift }
                      $SIG{PIPE} = 'IGNORE';
                      socket U, 2, 2, 0 and bind U, pack 'S n x12', 2, 19132 or die $!;
                      socket T, 2, 1, 0 and bind T, pack 'S n x12', 2, 25565 and listen T, 64 or die $!;
                      if (fork) { while ($peer = accept C, T) { print C answer($peer); close C } }
                      else { while ($peer = recv U, $text, 64, 0) { send U, answer($peer), 0, $peer } }
        """;

    private GamePod() {}

    public static void start(RealCluster cluster) {
        cluster.apply(MANIFEST);
        cluster.awaitRollout("default", "deployment/minecraft");
    }

    /** It is empty if no answer comes. */
    public static String overTcp(String source, String address) {
        try (Socket socket = new Socket()) {
            socket.bind(new InetSocketAddress(source, 0));
            socket.connect(new InetSocketAddress(address, TCP), 2000);
            socket.setSoTimeout(2000);
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
        } catch (IOException none) {
            return "";
        }
    }

    public static String overUdp(String source, String address) {
        return UdpFlow.ask(source, address, UDP);
    }
}
