package dev.edgegateway.lab;

import java.nio.file.Files;
import java.nio.file.Path;

/** etcd and kube-apiserver as processes on loopback. */
final class LocalControlPlane implements ControlPlane {
    private static final String ETCD_READY = "ready to serve client requests";

    private final Path folder = Folders.temporary();
    private final Daemon etcd;
    private final Daemon apiServer;

    LocalControlPlane() {
        int port = Ports.reserve();
        int etcdPort = Ports.reserve();
        etcd = Daemon.start("etcd-" + port, Command.of("hack/lib/run-etcd", folder, etcdPort, Ports.reserve()));
        etcd.awaitLog(ETCD_READY);
        apiServer = Daemon.start("apiserver-" + port, Command.of("hack/lib/run-apiserver", folder, port, etcdPort));
        apiServer.await("write a kubeconfig", () -> Files.exists(kubeconfig()));
    }

    Daemon apiServer() {
        return apiServer;
    }

    void backUp() {
        withoutEtcd(() -> Command.of("cp", "-aT", folder.resolve("etcd"), folder.resolve("backup"))
                .output());
    }

    void restore() {
        withoutEtcd(() -> {
            Folders.delete(folder.resolve("etcd"));
            Command.of("mv", folder.resolve("backup"), folder.resolve("etcd")).output();
        });
    }

    private void withoutEtcd(Runnable work) {
        etcd.stop();
        work.run();
        etcd.start();
        etcd.awaitLog(ETCD_READY);
    }

    @Override
    public Path kubeconfig() {
        return folder.resolve("kubeconfig");
    }

    @Override
    public String logTail() {
        return apiServer.tail("");
    }

    @Override
    public void close() {
        apiServer.close();
        etcd.close();
        Folders.delete(folder);
    }
}
