package dev.edgegateway.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where the lab keeps its files, and access to them without checked exceptions. */
public final class Folders {
    public static final Path REPOSITORY = repository();
    /** Every program's log. They outlive the tests, to be read after a failure. */
    public static final Path LOGS = create(REPOSITORY.resolve("operator/target/lab"));

    private Folders() {}

    /** A new folder that is gone when the JVM ends. Its path is short, since a unix socket's must fit 107 bytes. */
    public static Path temporary() {
        try {
            Path folder = Files.createTempDirectory(Path.of("/tmp"), "lab-");
            AtExit.lastly(() -> delete(folder));
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path create(Path folder) {
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String read(Path file) {
        try {
            // Unlike readString, this accepts a log that ends in half a character.
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path write(Path file, String text) {
        try {
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void delete(Path path) {
        if (Files.exists(path)) {
            Command.of("rm", "-rf", "--one-file-system", path).output();
        }
    }

    private static Path repository() {
        Path folder = Path.of("").toAbsolutePath();
        while (!Files.exists(folder.resolve("hack/lib/tools.sh"))) {
            folder = folder.getParent();
            if (folder == null) {
                throw new IllegalStateException("Run the tests from inside the repository");
            }
        }
        return folder;
    }
}
