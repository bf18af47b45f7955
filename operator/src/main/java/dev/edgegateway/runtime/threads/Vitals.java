package dev.edgegateway.runtime.threads;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/** The threads that the process cannot do without. The liveness probe asks it whether all of them still work. */
public final class Vitals {

    /** What one thread does. An interrupt is an orderly end, and so is a return. */
    public interface Life {
        void run(Pulse pulse) throws InterruptedException;
    }

    private final Set<Pulse> pulses = ConcurrentHashMap.newKeySet();
    private final LongSupplier nanoTime;

    public Vitals() {
        this(System::nanoTime);
    }

    Vitals(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    /** Starts a daemon thread. If its life throws, the thread counts as dead for good. */
    public Thread start(String name, Life life) {
        Pulse pulse = register(name);
        Thread thread = new Thread(() -> run(life, pulse), name);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((dead, cause) -> {
            pulse.died(cause);
            // No constant holds the logger, since most commands would then set up logging for nothing.
            LoggerFactory.getLogger(Vitals.class).error("The thread {} died", name, cause);
        });
        thread.start();
        return thread;
    }

    /** For work on a thread that a library owns. Close the pulse when that work is over. */
    public Pulse register(String name) {
        Pulse pulse = new Pulse(name, nanoTime, pulses::remove);
        pulses.add(pulse);
        return pulse;
    }

    /** One sentence for each thread that has died or hangs. */
    public List<String> faults() {
        return pulses.stream().flatMap(pulse -> pulse.fault().stream()).sorted().toList();
    }

    private static void run(Life life, Pulse pulse) {
        try {
            life.run(pulse);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        pulse.close();
    }
}
