package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** How long explain and render take on a small folder, from the launcher, beside the released jar. */
final class Commands {
    private static final String FOLDER = "operator/src/test/resources/render/smallest";

    private Commands() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) {
        Path home = Folders.temporary();
        Command.of("tar", "-xzf", "operator/target/edgegateway-cli.tar.gz", "-C", home, "--strip-components=1")
                .output();
        Supplier<Command> launcher = () -> Command.of(home + "/bin/edgegateway")
                .environment("XDG_CACHE_HOME", home)
                .environment("JAVA_HOME", jvm.java().getParent().getParent());
        launcher.get().arguments("--version").output();
        Wait.until(
                "the launcher's archive of classes",
                () -> Command.of("sh", "-c", "ls \"$0\"/edgegateway/classes/*.jsa", home)
                        .run()
                        .succeeded());
        Jvm released = jvm.released();
        for (List<String> words :
                List.of(List.of("render", "-f", FOLDER), List.of("explain", "shop.example.com", "-f", FOLDER))) {
            Samples ours = new Samples();
            Samples theirs = new Samples();
            while (ours.count() < 3 * sizes.repeats()) {
                theirs.add(seconds(released.operator().arguments(words.toArray())));
                ours.add(seconds(launcher.get().arguments(words.toArray())));
            }
            double ratio = ours.median() / theirs.median();
            report.judge(
                    "`" + words.get(0) + " -f` on a small folder",
                    Report.text(
                            "%.2f of the released jar's %.2f s: median %.2f s (n=%d)",
                            ratio, theirs.median(), ours.median(), ours.count()),
                    "half",
                    ratio <= 0.5);
        }
    }

    private static double seconds(Command command) {
        long began = System.nanoTime();
        command.output();
        return Samples.millis(System.nanoTime() - began) / 1000;
    }
}
