package dev.edgegateway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Folders;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The rule on ports stands three times: in the CRD, in the commands' check of a manifest, and in the renderer. */
class SharedPortsIT {
    private static final String REFUSAL = "need their own, or bindAddresses that do not overlap";
    private static final List<String> ADDRESSES =
            List.of("0.0.0.0", "::", "192.0.2.1", "192.0.2.2", "192.0.2.3", "2001:db8::1", "2001:db8::2");

    private final Random random = new Random(25);

    @Test
    void theApiServerAndRenderAgreeOnWhichListenersMayShareAPort() {
        Path file = Folders.temporary().resolve("gateway.yaml");
        int accepted = 0;
        for (int round = 0; round < 200; round++) {
            String gateway = RefusedSpec.gateway(randomSpec());
            Run render = Run.of("render", "-f", Folders.write(file, gateway));
            if (isAccepted(gateway)) {
                accepted++;
                assertThat(render.code()).as("%s%n%s", gateway, render.err()).isZero();
            } else {
                assertThat(render.err()).as(gateway).contains(REFUSAL);
            }
        }
        assertThat(accepted).isBetween(40, 160);
    }

    @Test
    void everyTcpPortMayHaveTheSameNumber() {
        assertThat(isAccepted(RefusedSpec.gateway(IntStream.range(0, 64)
                        .mapToObj(
                                "{name: t%1$d, port: 25, pool: Workers, bindAddresses: [192.0.2.%1$d, '2001:db8::%1$d']}"
                                        ::formatted)
                        .collect(joining(", ", "hosts: [{name: a, address: a.test, secretName: s}], tcp: [", "]")))))
                .isTrue();
    }

    private String randomSpec() {
        return ("hosts: [%s], http: {%s}, https: {%s}, kubeApi: {%s, bindAddresses: [%s]},"
                        + " stats: {%s, bindAddress: %s}, tcp: [%s]")
                .formatted(
                        items(1 + random.nextInt(2), "{name: h%1$d, address: h%1$d.test, secretName: s%3$s}"),
                        listener(),
                        listener(),
                        listener(),
                        address(),
                        listener(),
                        address(),
                        items(random.nextInt(3), "{name: t%d, port: %d, pool: Workers%s}"));
    }

    /** @param format gets the index, a port and perhaps bindAddresses */
    private String items(int count, String format) {
        return IntStream.range(0, count)
                .mapToObj(index -> format.formatted(
                        index,
                        port(),
                        switch (random.nextInt(8)) {
                            case 0 -> "";
                            case 1 -> ", bindAddresses: []";
                            case 2 -> ", bindAddresses: [" + address() + ", " + address() + "]";
                            default -> ", bindAddresses: [" + address() + "]";
                        }))
                .collect(joining(", "));
    }

    private String listener() {
        return "enabled: " + (random.nextInt(4) > 0) + ", port: " + port();
    }

    private int port() {
        return 25 + random.nextInt(3);
    }

    private String address() {
        return "'" + ADDRESSES.get(random.nextInt(ADDRESSES.size())) + "'";
    }

    private static boolean isAccepted(String gateway) {
        try {
            Cluster.shared().client().resource(gateway).dryRun().create();
            return true;
        } catch (KubernetesClientException e) {
            assertThat(e).hasMessageContaining(REFUSAL);
            return false;
        }
    }
}
