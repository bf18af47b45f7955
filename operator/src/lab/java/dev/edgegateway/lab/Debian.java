package dev.edgegateway.lab;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.security.auth.module.UnixSystem;
import java.nio.file.Path;
import java.time.Duration;

/** The releases that hosts run. An image is built on first use and cached, and a test skips if it is not root. */
public enum Debian {
    /** Proxmox VE 8. */
    BOOKWORM(12, "2.6"),
    /** Proxmox VE 9. */
    TRIXIE(13, "3.0");

    private final int version;
    private final String haproxyVersion;
    private Path image;

    Debian(int version, String haproxyVersion) {
        this.version = version;
        this.haproxyVersion = haproxyVersion;
    }

    public String haproxyVersion() {
        return haproxyVersion;
    }

    /** This release's HAProxy, which runs on this machine. */
    public Path haproxy() {
        return image().resolve("haproxy");
    }

    Path root() {
        return image().resolve("root");
    }

    private synchronized Path image() {
        if (new UnixSystem().getUid() != 0) {
            String reason = "A Debian " + version + " image takes root";
            assumeTrue(!System.getenv().getOrDefault("CI", "").isEmpty(), reason);
            throw new AssertionError(reason + ", and CI must not skip this test");
        }
        if (image == null) {
            Command build = Command.of("hack/lib/debian-image", version).limit(Duration.ofMinutes(10));
            image = Path.of(build.output().strip());
        }
        return image;
    }
}
