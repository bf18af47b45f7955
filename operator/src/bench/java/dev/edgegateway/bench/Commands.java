package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** How long explain and render take on a small folder, from the launcher, beside the last release. */
final class Commands {
    private static final String FOLDER = "operator/src/test/resources/render/smallest";

    private Commands() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) {
        Supplier<Command> launcher = install(jvm);
        Supplier<Command> released = install(jvm.released());
        // The last release's own sample is one that both versions can read.
        String folder = jvm.released().source().resolve(FOLDER).toString();
        for (List<String> words :
                List.of(List.of("render", "-f", folder), List.of("explain", "shop.example.com", "-f", folder))) {
            Samples ours = new Samples();
            Samples theirs = new Samples();
            while (ours.count() < 3 * sizes.repeats()) {
                theirs.add(seconds(released.get().arguments(words.toArray())));
                ours.add(seconds(launcher.get().arguments(words.toArray())));
            }
            report.beside("`" + words.get(0) + " -f` on a small folder", "s", ours, theirs, 1.05);
        }
    }

    /** Gives the launcher, once it has made its archive of classes. */
    private static Supplier<Command> install(Jvm jvm) {
        Path home = Folders.temporary();
        Command.of("tar", "-xzf", jvm.archive(), "-C", home, "--strip-components=1")
                .output();
        Supplier<Command> launcher = () -> Command.of(home + "/bin/edgegateway")
                .environment("XDG_CACHE_HOME", home)
                .environment("JAVA_HOME", jvm.javaHome());
        launcher.get().arguments("--version").output();
        Wait.until(
                "the launcher's archive of classes",
                () -> Command.of("sh", "-c", "ls \"$0\"/edgegateway/classes/*.jsa", home)
                        .run()
                        .succeeded());
        return launcher;
    }

    private static double seconds(Command command) {
        long began = System.nanoTime();
        command.output();
        return Samples.millis(System.nanoTime() - began) / 1000;
    }
}
