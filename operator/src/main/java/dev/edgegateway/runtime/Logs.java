package dev.edgegateway.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.Layout;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets up logging in code, which starts faster than a file that has to be parsed. */
public final class Logs {
    private Logs() {}

    public enum Format {
        TEXT,
        JSON
    }

    public static void toStderr(Level level, Format format) {
        toStderr((LoggerContext) LoggerFactory.getILoggerFactory(), level, format);
    }

    public static void toStderr(LoggerContext context, Level level, Format format) {
        context.reset();
        Layout<ILoggingEvent> layout = format == Format.JSON ? new JsonLines() : new TextLines();
        layout.setContext(context);
        layout.start();
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(context);
        encoder.setLayout(layout);
        encoder.setCharset(UTF_8);
        encoder.start();
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        context.getLogger("dev.edgegateway").setLevel(level);
        // sshj quotes the text of Secrets that it cannot parse. What it has to say reaches status in our words.
        context.getLogger("net.schmizz").setLevel(Level.OFF);
        context.getLogger("com.hierynomus").setLevel(Level.OFF);

        // The SDK and its informer print a stack trace for each retry. The operator logs each cause once itself.
        context.getLogger("io.javaoperatorsdk.operator.processing.event.EventProcessor")
                .setLevel(Level.OFF);
        context.getLogger("io.javaoperatorsdk.operator.processing.event.source.informer")
                .setLevel(Level.OFF);
        context.getLogger("io.fabric8.kubernetes.client.informers").setLevel(Level.OFF);
        context.getLogger("io.fabric8.kubernetes.client.jdkhttp").setLevel(Level.OFF);
        context.getLogger("io.fabric8.kubernetes.client.dsl.internal").setLevel(Level.OFF);
    }
}
