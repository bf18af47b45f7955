package dev.edgegateway.lab;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;

/** Closes whatever is still open when the JVM ends, also on an interrupt. */
final class AtExit {
    private static final Deque<AutoCloseable> OPEN = new ConcurrentLinkedDeque<>();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(AtExit::closeAll, "lab-exit"));
    }

    private AtExit() {}

    /** The newest is closed first, since it may depend on older ones. */
    static void close(AutoCloseable fixture) {
        OPEN.addFirst(fixture);
    }

    /** For what must stay until every process has ended. */
    static void lastly(AutoCloseable step) {
        OPEN.addLast(step);
    }

    static void forget(AutoCloseable fixture) {
        OPEN.remove(fixture);
    }

    private static void closeAll() {
        for (AutoCloseable next = OPEN.poll(); next != null; next = OPEN.poll()) {
            try {
                next.close();
            } catch (Exception | AssertionError e) {
                System.err.println("The lab could not clean up: " + e);
            }
        }
    }
}
