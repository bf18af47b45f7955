package dev.edgegateway.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A program that runs until it is stopped, with its output in a file under {@link Folders#LOGS}. */
public final class Daemon implements AutoCloseable {
    private final Command command;
    private final Path log;
    private volatile Process process;
    private volatile int earlierRuns;

    private Daemon(String name, Command command) {
        this.command = command;
        this.log = Folders.write(Folders.LOGS.resolve(name + ".log"), "");
    }

    public static Daemon start(String name, Command command) {
        Daemon daemon = new Daemon(name, command);
        daemon.start();
        return daemon;
    }

    /** Starts it again after {@link #stop} or {@link #kill}. The log goes on. */
    public void start() {
        if (process != null && process.isAlive()) {
            throw new IllegalStateException(command + " is running already");
        }
        earlierRuns = log().length();
        process = command.startLoggingTo(log);
        AtExit.close(this);
    }

    /** Waits until this run has logged the text. */
    public void awaitLog(String text) {
        await("log '" + text + "'", () -> log().indexOf(text, earlierRuns) >= 0);
    }

    /** Waits for a sign of life, and gives up at once if the program ends. */
    public void await(String what, BooleanSupplier condition) {
        Wait.until(
                command + " to " + what,
                () -> {
                    boolean alive = process.isAlive();
                    boolean met = condition.getAsBoolean();
                    if (!met && !alive) {
                        throw new AssertionError(command + " exited with " + process.exitValue() + "\n" + tail(""));
                    }
                    return met;
                },
                () -> tail(""));
    }

    public String log() {
        return Folders.read(log);
    }

    /** The log's path and its last lines that contain the text. */
    public String tail(String text) {
        List<String> lines = log().lines().filter(line -> line.contains(text)).toList();
        return "--- " + log + "\n" + String.join("\n", lines.subList(Math.max(0, lines.size() - 30), lines.size()));
    }

    public ProcessHandle process() {
        return process.toHandle();
    }

    /** Sends SIGTERM, waits, and returns the exit code. */
    public int stop() {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroy();
        Wait.until(command + " to stop", () -> !process.isAlive(), () -> tail(""));
        children.forEach(Daemon::kill);
        AtExit.forget(this);
        return process.exitValue();
    }

    /** Sends SIGKILL, to its children too. */
    public void kill() {
        kill(process.toHandle());
        Wait.until(command + " to die", () -> !process.isAlive());
        AtExit.forget(this);
    }

    @Override
    public void close() {
        kill();
    }

    static void kill(ProcessHandle process) {
        if (!process.isAlive()) {
            return;
        }
        List<ProcessHandle> family =
                Stream.concat(Stream.of(process), process.descendants()).toList();
        family.forEach(ProcessHandle::destroyForcibly);
        // An orphan stays "alive" until it is reaped, which in a container may be never. It loses its command sooner.
        Wait.until(
                "process " + process.pid() + " to die",
                () -> family.stream().allMatch(member -> member.info().command().isEmpty()));
    }
}
