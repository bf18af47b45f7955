package dev.edgegateway.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * A cluster of one Node that runs Pods, behind a fresh Debian host. It has no CRD and no operator until a test installs them.
 *
 * <pre>
 * the test, as the client --- the host 172.16.16.1 --- 172.16.16.10 the Node
 * </pre>
 *
 * A second link takes the test to the API server and to the Node's sshd. No NodePort answers on that one.
 */
public final class RealCluster implements AutoCloseable {
    public static final String NODE = "node-1";
    public static final String NODE_ADDRESS = "172.16.16.10";
    /** The host as the cluster reaches it. */
    public static final String HOST_ADDRESS = "172.16.16.1";
    /** The host as the desk's ssh knows it. */
    public static final String HOST_NAME = "pve.example.com";

    private final Path folder = Folders.temporary();
    private final SystemdHost host;
    private final NetworkNamespace network = new NetworkNamespace();
    private final Desk desk = new Desk(folder.resolve("kubeconfig"));
    private final Daemon node;

    private RealCluster(Debian release) {
        host = SystemdHost.start(release);
        network.joinBehind(host.name(), HOST_ADDRESS, NODE_ADDRESS);
        SshKey hostKey = SshKey.generate();
        Path ssh = Folders.create(folder.resolve("ssh"));
        hostKey.writeTo(ssh.resolve("host_key"));
        Folders.write(ssh.resolve("authorized_keys"), host.clientKey().publicKey() + "\n");
        desk.knows(HOST_NAME, host);
        desk.knows(NODE, network.insideAddress(), 22, host.clientKey(), hostKey);
        Command.of("ln", "-sfn", Folders.create(Folders.LOGS.resolve(name())), folder.resolve("log"))
                .output();
        node = Daemon.start(
                name(), Command.of("hack/lib/run-node", folder, network.name(), NODE_ADDRESS, network.insideAddress()));
        AtExit.close(this);
        awaitStart();
    }

    /** Replaces the cluster with an empty one at the same addresses. The host stays as it is. */
    public void rebuild() {
        node.stop();
        node.start();
        awaitStart();
    }

    private void awaitStart() {
        node.awaitLog("containerd has its images");
        node.awaitLog("The API server is ready");
        node.awaitLog("The Node is up");
        await(
                "the first ServiceAccount",
                () -> kubectl("get", "serviceaccount", "default").succeeded());
    }

    /** Where it cannot run the test is skipped, unless CI is set and did not ask for that. */
    public static RealCluster start(Debian release) {
        requirePrograms();
        images();
        return new RealCluster(release);
    }

    /** Skips the test, or fails it under CI, if the programs of a Node cannot run here. */
    static void requirePrograms() {
        String obstacle = Command.of("bash", "-c", "source hack/lib/tools.sh; node_obstacle")
                .output()
                .strip();
        if (!obstacle.isEmpty()) {
            String reason = "The real cluster cannot run, since " + obstacle;
            assumeTrue(
                    !System.getenv().getOrDefault("CI", "").isEmpty()
                            && !"off".equals(System.getenv("EDGEGATEWAY_NODE")),
                    reason);
            throw new AssertionError(reason + ", and CI must not skip this test");
        }
    }

    /** A Java runtime as an image's tar file, to build ours on. */
    public static Path baseImage() {
        return Path.of(Command.of("hack/lib/node/java-image")
                .limit(Duration.ofMinutes(9))
                .output()
                .strip());
    }

    /** What a kubelet, kube-proxy, containerd or a network plugin would set or make on this machine. */
    public static String machineSettings() {
        return Command.of("sh", "-c", """
                        cd /proc/sys
                        grep -s . vm/overcommit_memory vm/panic_on_oom kernel/panic kernel/panic_on_oops kernel/hostname \\
                          kernel/keys/root_max* net/ipv4/ip_forward net/ipv4/conf/all/route_localnet
                        ls -d /var/lib/kubelet /var/lib/containerd /var/lib/cni /var/log/pods /var/log/containers /etc/cni \\
                          /run/containerd /opt/containerd /usr/libexec/kubernetes /sys/class/net/cni0 \\
                          /sys/fs/cgroup/kubepods /sys/fs/cgroup/*/kubepods 2>/dev/null
                        grep -c kubelet /proc/mounts
                        """).run().stdout();
    }

    /** The name of its cgroups and of its network namespace. */
    public String machineName() {
        return network.name();
    }

    /** An address of this machine on which Pods can reach the test. */
    public String testAddress() {
        return network.outsideAddress(1);
    }

    public SystemdHost host() {
        return host;
    }

    /** It has this cluster's kubeconfig, and root's login on {@link #HOST_NAME} and {@link #NODE}. */
    public Desk desk() {
        return desk;
    }

    /** Gives the cluster a way out through the host, with NAT, to a machine that has this address there. Nothing leads back in. */
    public void reachThroughNat(SystemdHost outside, String address) {
        host.network().linkTo(outside.network(), "internet", address.replaceFirst("\\d+$", "254"), address);
        host.network().run("""
        nft 'add table ip carrier; add chain ip carrier out { type nat hook postrouting priority 100; }'
        nft add rule ip carrier out oifname internet masquerade random
        """);
    }

    /** The output of a shell script that runs in the Node's network, with this machine's programs. */
    public String inNodesNetwork(String script) {
        return network.run(script);
    }

    /** A client outside, which reaches Pods only through the host's ports 80 and 443. */
    public Client client() {
        return new Client(host.address(), 80, 443);
    }

    public Command.Result kubectl(Object... arguments) {
        return kubectlCommand().arguments(arguments).run();
    }

    public void apply(String yaml) {
        kubectlCommand().arguments("apply", "--filename=-").input(yaml).output();
    }

    /** What kubectl get prints for these arguments, as a tree. */
    public JsonNode get(Object... arguments) {
        return Yaml.parse(kubectlCommand()
                .arguments("get", "--output=json")
                .arguments(arguments)
                .output());
    }

    /** Waits until only Pods of the newest template are left, and ready. */
    public void awaitRollout(String namespace, String workload) {
        await(
                workload + " to roll out",
                () -> kubectl("-n", namespace, "rollout", "status", workload, "--timeout=20s")
                        .succeeded());
        await(
                "the old Pods of " + workload + " to end",
                () -> get("-n", namespace, "pods")
                        .findValues("deletionTimestamp")
                        .isEmpty());
    }

    /** A wait that fails shows the Pods, the gateways and the Events. */
    public void await(String what, BooleanSupplier condition) {
        Wait.until(what, condition, this::describe);
    }

    public String describe() {
        return "--- The logs of the Node and its Pods are in " + Folders.LOGS.resolve(name()) + "\n"
                + kubectl("get", "pods,events", "--all-namespaces").stdout()
                + kubectl("get", "edgegateways", "--output=jsonpath={..status}").stdout();
    }

    @Override
    public void close() {
        try (host;
                network) {
            // Only on SIGTERM does it remove its cgroups.
            node.stop();
            AtExit.forget(this);
        }
    }

    private String name() {
        return network.name() + "-node";
    }

    private Command kubectlCommand() {
        return Command.of(
                "kubectl", "--kubeconfig", folder.resolve("kubeconfig"), "--cache-dir", folder.resolve("cache"));
    }

    private static Path images() {
        return Path.of(Command.of("hack/lib/node/images")
                .limit(Duration.ofMinutes(9))
                .output()
                .strip());
    }
}
