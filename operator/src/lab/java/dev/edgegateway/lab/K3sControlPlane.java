package dev.edgegateway.lab;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.wait.strategy.LogMessageWaitStrategy;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;

/** k3s in a container. It runs no agent, so that its only Nodes are those that tests create. */
final class K3sControlPlane implements ControlPlane {
    private final K3sContainer container = new K3sContainer(DockerImageName.parse("rancher/k3s:v1.34.1-k3s1"));
    private final Path kubeconfig;

    K3sControlPlane() {
        container.setCommand(
                "server",
                "--disable-agent",
                // It would delete the Nodes that no machine stands behind.
                "--disable-cloud-controller",
                "--disable=coredns,servicelb,traefik,local-storage,metrics-server",
                "--egress-selector-mode=disabled",
                "--tls-san=" + container.getHost());
        // The line that Testcontainers waits for by default comes from a Node.
        container.setWaitStrategy(new LogMessageWaitStrategy()
                .withRegEx(".*Wrote kubeconfig.*")
                .withStartupTimeout(Duration.ofMinutes(3)));
        container.start();
        kubeconfig = Folders.write(Folders.temporary().resolve("kubeconfig"), container.getKubeConfigYaml());
    }

    static boolean dockerAnswers() {
        // Testcontainers is slow and loud when it finds nothing, so ask it only where there is a sign of an engine.
        boolean likely = System.getenv("DOCKER_HOST") != null
                || Stream.of("/var/run", System.getenv("XDG_RUNTIME_DIR"), System.getenv("HOME") + "/.docker/desktop")
                        .anyMatch(folder -> folder != null && Files.exists(Path.of(folder, "docker.sock")));
        return likely && DockerClientFactory.instance().isDockerAvailable();
    }

    @Override
    public Path kubeconfig() {
        return kubeconfig;
    }

    @Override
    public String logTail() {
        return container.getLogs();
    }

    @Override
    public void close() {
        container.stop();
    }
}
