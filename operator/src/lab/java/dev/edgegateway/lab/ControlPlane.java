package dev.edgegateway.lab;

import java.nio.file.Path;

/** The programs behind a {@link Cluster}. */
interface ControlPlane extends AutoCloseable {
    /** An administrator's. The API server may not be ready yet. */
    Path kubeconfig();

    String logTail();

    @Override
    void close();
}
