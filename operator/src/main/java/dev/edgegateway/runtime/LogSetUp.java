package dev.edgegateway.runtime;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.core.spi.ContextAwareBase;
import org.slf4j.helpers.NOP_FallbackServiceProvider;

/**
 * Logback calls this when something first asks for a logger, so a command that logs nothing never starts it. It also
 * spares the search for a file and logback's default set-up.
 */
public final class LogSetUp extends ContextAwareBase implements Configurator {
    private static volatile boolean wanted;

    /** Without this call, as in a program that only uses the jar's classes, logback sets itself up as usual. */
    public static void warningsToStderr() {
        wanted = true;
    }

    /** Turns logging off, so that a command that only reads files does not wait for logback to start. */
    public static void none() {
        System.setProperty("slf4j.provider", NOP_FallbackServiceProvider.class.getName());
        System.setProperty("slf4j.internal.verbosity", "WARN");
    }

    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        if (!wanted) {
            return ExecutionStatus.INVOKE_NEXT_IF_ANY;
        }
        Logs.toStderr(loggers, Level.WARN, Logs.Format.TEXT);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }
}
