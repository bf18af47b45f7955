package dev.edgegateway.cli;

import dev.edgegateway.runtime.LogSetUp;

/** Runs the commands that read files on a sample, so that the launcher can have Java archive the classes which they load. */
public final class ClassArchiveRun {
    private ClassArchiveRun() {}

    /** @param args the path of the sample */
    public static void main(String[] args) {
        LogSetUp.none();
        int code = Main.run(System.in, System.out, System.err, "render", "-f", args[0]);
        System.exit(code + Main.run(System.in, System.out, System.err, "explain", "shop.example.com", "-f", args[0]));
    }
}
