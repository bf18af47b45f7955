package dev.edgegateway.cli.init;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.cli.hostsetup.HostScripts;
import dev.edgegateway.cli.init.Readiness.State;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Carries out init's steps. */
record InitSteps(Terminal terminal, RootLogin login, InitApi api, String namespace, Path folder, Duration patience) {
    private static final Duration POLL = Duration.ofMillis(250);
    /** The operator may hear of a gateway a moment before it hears of the Secret. */
    private static final Duration STALL_GRACE = Duration.ofSeconds(15);

    void take(List<Step> steps) throws BadInput, InterruptedException {
        // What the cluster would refuse must come out before the host is changed.
        for (Step step : steps) {
            api.take(step, InitApi.Mode.REHEARSE);
        }
        for (int done = 0; done < steps.size(); done++) {
            terminal.print("[" + (done + 1) + "/" + steps.size() + "] "
                    + steps.get(done).description());
            try {
                take(steps.get(done));
            } catch (BadInput e) {
                List<String> faults = new ArrayList<>(e.faults());
                if (steps.stream().skip(done).anyMatch(Step.KeepOnlyKey.class::isInstance)) {
                    faults.add("the operator's former key still logs in, until a run of init gets to its end.");
                }
                if (steps.stream().skip(done).anyMatch(Step.Evict.class::isInstance)) {
                    faults.add(
                            "the thief may still be on the host, until a run with --after-theft gets past that step.");
                }
                throw new BadInput(faults);
            }
        }
    }

    private void take(Step step) throws BadInput, InterruptedException {
        if (step instanceof Step.WriteFile file) {
            write(file);
        } else if (step instanceof Step.SetUpHost setUp) {
            // Its argument is only for the known_hosts line that it prints, which the survey has given already.
            onHost(
                    HostScripts.setup(
                            setUp.publicKey(),
                            setUp.ports().udp(),
                            setUp.ports().tcp()),
                    "-");
        } else if (step instanceof Step.Evict) {
            onHost(HostScripts.evict());
        } else if (step instanceof Step.AddKey add) {
            onHost(HostScripts.keys(), "add", add.publicKey());
        } else if (step instanceof Step.KeepOnlyKey keep) {
            onHost(HostScripts.keys(), "only", keep.publicKey());
        } else if (step instanceof Step.AwaitReady await) {
            await(await);
        } else {
            api.take(step, InitApi.Mode.WRITE);
        }
    }

    private void onHost(String script, String... arguments) throws BadInput {
        login.run(
                script,
                List.of(arguments),
                "that step failed on the host. When the cause above is mended, run this again.");
    }

    /** A temporary file is its owner's alone from the start. */
    private void write(Step.WriteFile step) throws BadInput {
        Path file = folder.resolve(step.name());
        try {
            Path part = Files.createTempFile(Files.createDirectories(folder), ".", ".part");
            try {
                Files.writeString(
                        part,
                        YAMLMapper.builder()
                                .disable(
                                        YAMLGenerator.Feature.WRITE_DOC_START_MARKER, YAMLGenerator.Feature.SPLIT_LINES)
                                .build()
                                .writeValueAsString(step.manifest()));
                if (!step.secret()
                        && part.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(part, PosixFilePermissions.fromString("rw-r--r--"));
                }
                Files.move(part, file, ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(part);
            }
        } catch (IOException e) {
            throw new BadInput(file + ": cannot be written: " + Terminal.causeOf(e));
        }
    }

    private void await(Step.AwaitReady step) throws BadInput, InterruptedException {
        Optional<String> resync = step.afresh() ? Optional.of(Instant.now().toString()) : Optional.empty();
        if (resync.isPresent()) {
            api.askForResync(step.name(), resync.get());
        }
        long start = System.nanoTime();
        long since = start;
        Optional<Readiness> shown = Optional.empty();
        Readiness now = Readiness.of(api.gateway(step.name()), resync);
        while (now.state() != State.READY) {
            if (!shown.equals(Optional.of(now))) {
                terminal.print("      " + now);
                shown = Optional.of(now);
                since = System.nanoTime();
            }
            if (hasPassed(patience, start) || (now.state() == State.STALLED && hasPassed(STALL_GRACE, since))) {
                throw new BadInput(now.failure(step.name(), namespace));
            }
            Thread.sleep(POLL.toMillis());
            now = Readiness.of(api.gateway(step.name()), resync);
        }
        terminal.print("      The gateway " + step.name() + " is Ready.");
        if (!now.message().isEmpty()) {
            terminal.warn(now.message());
        }
    }

    private static boolean hasPassed(Duration duration, long start) {
        return System.nanoTime() - start > duration.toNanos();
    }
}
