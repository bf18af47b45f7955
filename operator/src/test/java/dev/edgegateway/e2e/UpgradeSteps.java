package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.LastRelease;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.RealCluster;
import java.nio.file.Path;
import java.util.Map;

/** The guide to upgrading, from the last release with its default values. The Node has this version's image already. */
record UpgradeSteps(RealCluster cluster, Reader reader) {
    private static final String GUIDE = "guides/upgrade.md";

    /** Follows that release's tutorial, on a host without HAProxy and a cluster without the operator. */
    void installTheLastRelease() {
        Path release = LastRelease.folder();
        Path image = cluster.desk().home().resolve("released.tar");
        Command.of("hack/lib/node/released-image", release, image).output();
        cluster.host().exec("apt-get -qy purge haproxy; rm -rf /etc/haproxy").output();
        reader.type("""
                cd '%s'
                ssh root@node-1 ctr -n k8s.io images import - <'%s'
                helm install edgegateway helm/edgegateway -n edgegateway --create-namespace
                java @config/jvm.options -jar edgegateway.jar init root@pve.example.com
                """.formatted(release, image));
        assertThat(operator().at("/spec/containers/0/image").asText()).isNotEqualTo(Chart.image());
    }

    void theNewOperatorTakesOverWithNoFailedRequest(String served) {
        awaitServed(served);
        try (Load load = Load.start(cluster.client(), served, Load.Kind.NEW_CONNECTIONS)) {
            reader.follow(GUIDE, "2. Upgrade the chart");
            cluster.awaitRollout("edgegateway", "deployment/edgegateway");
            // The log of a reload does not list the names that went out with it.
            cluster.await(
                    "the new operator's reload",
                    () -> cluster.kubectl("-n", "edgegateway", "logs", "deployment/edgegateway")
                            .stdout()
                            .contains(": reload in "));
            reader.type("kubectl create ingress upgraded '--rule=upgraded.example.com/*=echo:80'");
            awaitServed("upgraded.example.com");
            reader.follow(GUIDE, "3. Upgrade the hosts");
            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }
        String pod = operator().at("/metadata/name").asText();
        assertThat(operator().at("/spec/containers/0/image").asText()).isEqualTo(Chart.image());
        assertThat(cluster.kubectl("-n", "edgegateway", "logs", pod).output())
                .contains("Leading as " + pod, "upgraded.example.com");
        assertThat(cluster.kubectl(
                                "-n",
                                "edgegateway",
                                "exec",
                                pod,
                                "--",
                                "java",
                                "-jar",
                                "/app/classpath/edgegateway.jar",
                                "--version")
                        .output())
                .isEqualToIgnoringNewLines(Chart.image().replace(':', ' '));
    }

    private void awaitServed(String name) {
        Command curl = cluster.desk().shell("curl --insecure --max-time 10 https://" + name + "/");
        cluster.await(name + " to be served", () -> curl.run().stdout().startsWith("GET / "));
    }

    private JsonNode operator() {
        JsonNode pods = cluster.get("-n", "edgegateway", "pods").path("items");
        assertThat(pods).hasSize(1);
        return pods.get(0);
    }
}
