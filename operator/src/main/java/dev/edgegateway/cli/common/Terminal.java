package dev.edgegateway.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.manifest.InputLimits;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/** What every command reads from and writes to. Output is UTF-8 whatever the locale, as it is on a host. */
public final class Terminal {
    public static final String STDIN = "-";

    private static final int MAX_FILES = 30_000;
    private static final int MAX_WARNINGS = 1000;
    private static final int LONGEST_MESSAGE = 4000;

    private final InputStream in;
    private final PrintWriter out;
    private final PrintWriter err;
    private boolean stdinTaken;
    private int filesLeft = MAX_FILES;
    private int bytesLeft = InputLimits.MAX_MEBIBYTES << 20;
    private int warnings;

    public Terminal(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = new PrintWriter(new OutputStreamWriter(out, UTF_8));
        this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8), true);
    }

    public PrintWriter out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    /** @param argument a path, or - for stdin */
    public TextFile read(String argument) throws BadInput {
        boolean stdin = argument.equals(STDIN);
        String name = stdin ? "stdin" : argument;
        if (stdin && stdinTaken) {
            throw new BadInput("stdin can be read only once, but - is given twice");
        }
        stdinTaken |= stdin;
        if (!stdin && Files.isDirectory(Path.of(argument))) {
            throw new BadInput(name + ": is a folder, not a file");
        }
        if (--filesLeft < 0) {
            throw new BadInput(name + ": the input passes the limit of " + MAX_FILES + " files");
        }
        try (InputStream stream = stdin ? in : Files.newInputStream(Path.of(argument))) {
            byte[] bytes = stream.readNBytes(bytesLeft + 1);
            if (bytes.length > bytesLeft) {
                throw new BadInput(name + ": the input passes the limit of " + InputLimits.MAX_MEBIBYTES + " MiB");
            }
            bytesLeft -= bytes.length;
            return TextFile.decode(name, bytes);
        } catch (IOException e) {
            throw new BadInput(name + ": cannot be read: " + causeOf(e));
        }
    }

    public void print(String line) {
        print(List.of(line));
    }

    /** Prints lines that may quote anyone's text, with their control characters replaced. */
    public void print(List<String> lines) {
        lines.forEach(line -> out.print(printable(line) + "\n"));
        out.flush();
    }

    public void warn(String message) {
        if (++warnings <= MAX_WARNINGS) {
            err.println("warning: " + printable(shortened(message)));
        } else if (warnings == MAX_WARNINGS + 1) {
            err.println("warning: more than " + MAX_WARNINGS + " warnings, and the rest are not shown");
        }
    }

    public void error(String message) {
        err.println("error: " + printable(shortened(message)));
    }

    private static String shortened(String message) {
        return message.length() > LONGEST_MESSAGE ? message.substring(0, LONGEST_MESSAGE) + "..." : message;
    }

    public static String causeOf(IOException e) {
        if (e instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (e instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (e instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        }
        return String.valueOf(e instanceof FileSystemException failure ? failure.getReason() : e.getMessage());
    }

    /** Messages quote other people's files, which must not get to steer the terminal. */
    public static String printable(String message) {
        return message.replaceAll("\\p{Cc}", "?");
    }
}
