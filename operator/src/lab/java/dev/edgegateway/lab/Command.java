package dev.edgegateway.lab;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** A program to run from the repository's root, found where hack/with-tools would find it. */
public final class Command {
    private static final String PATH = String.join(
            File.pathSeparator,
            cache().resolve("edgegateway/bin").toString(),
            System.getenv("PATH"),
            "/usr/sbin:/sbin");

    private final ProcessBuilder builder;
    private String input = "";
    private Duration limit = Duration.ofMinutes(2);

    public record Result(int exitCode, String stdout, String stderr) {
        public boolean succeeded() {
            return exitCode == 0;
        }

        /** The standard output of a command that must have succeeded. */
        public String output() {
            if (!succeeded()) {
                throw new AssertionError("A command exited with " + exitCode + ":\n" + stdout + stderr);
            }
            return stdout;
        }
    }

    private Command(String program) {
        builder = new ProcessBuilder(new ArrayList<>(List.of(find(program).toString())));
        builder.directory(Folders.REPOSITORY.toFile()).environment().put("PATH", PATH);
    }

    public static Command of(String program, Object... arguments) {
        return new Command(program).arguments(arguments);
    }

    /** A name with a slash is a path, absolute or from the repository's root. */
    public static Path find(String program) {
        if (program.contains("/")) {
            return Folders.REPOSITORY.resolve(program);
        }
        return Stream.of(PATH.split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(program + " is missing. Run: hack/with-tools true"));
    }

    public Command arguments(Object... arguments) {
        Stream.of(arguments).map(String::valueOf).forEach(builder.command()::add);
        return this;
    }

    public Command environment(String name, Object value) {
        builder.environment().put(name, value.toString());
        return this;
    }

    /** Has the programs that it starts found in this folder before any other. */
    public Command firstOnPath(Path folder) {
        return environment("PATH", folder + File.pathSeparator + PATH);
    }

    public Command input(String text) {
        input = text;
        return this;
    }

    public Command limit(Duration duration) {
        limit = duration;
        return this;
    }

    public String output() {
        return run().output();
    }

    public Result run() {
        Process process = start();
        Future<String> stdout = drain(process.getInputStream());
        Future<String> stderr = drain(process.getErrorStream());
        Background.run(() -> {
            try (OutputStream stdin = process.getOutputStream()) {
                stdin.write(input.getBytes(StandardCharsets.UTF_8));
            }
        });
        try {
            if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new TimeoutException("still running after " + limit);
            }
            return new Result(process.exitValue(), stdout.get(10, TimeUnit.SECONDS), stderr.get(10, TimeUnit.SECONDS));
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            Daemon.kill(process.toHandle());
            throw new IllegalStateException(this + " did not finish", e);
        }
    }

    Process startLoggingTo(Path log) {
        builder.redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        return start();
    }

    @Override
    public String toString() {
        return String.join(" ", builder.command());
    }

    private Process start() {
        try {
            return builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Future<String> drain(InputStream stream) {
        return Background.call(() -> new String(stream.readAllBytes(), StandardCharsets.UTF_8));
    }

    private static Path cache() {
        String chosen = System.getenv("XDG_CACHE_HOME");
        return chosen == null || chosen.isEmpty() ? Path.of(System.getenv("HOME"), ".cache") : Path.of(chosen);
    }
}
