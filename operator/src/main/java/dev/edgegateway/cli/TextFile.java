package dev.edgegateway.cli;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.manifest.BadInput;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;

/** A file's text, in any of the Unicode encodings that editors and PowerShell write, less its byte order mark. */
final class TextFile {
    private final String name;
    private final byte[] bytes;

    TextFile(String name, byte[] bytes) {
        this.name = name;
        this.bytes = bytes;
    }

    String name() {
        return name;
    }

    String text() throws BadInput {
        CharBuffer text = CharBuffer.allocate(bytes.length);
        boolean failed = charset()
                .newDecoder()
                .decode(ByteBuffer.wrap(bytes), text, true)
                .isError();
        text.flip();
        if (failed) {
            long line = text.chars().filter(c -> c == '\n').count() + 1;
            throw new BadInput(name + ":" + line + ": is not valid " + charset() + ". Save the file as UTF-8.");
        }
        return withoutMark(text.toString());
    }

    /** With U+FFFD for bytes of another encoding, for a file in which they may be part of a comment. */
    String lenientText() {
        return withoutMark(new String(bytes, charset()));
    }

    private static String withoutMark(String text) {
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    /** By the mark, or else by the zero bytes around a first character from ASCII. */
    private Charset charset() {
        if (at(0) == 0 && at(1) == 0) {
            return Charset.forName("UTF-32BE");
        }
        if ((at(0) == 0xff && at(1) == 0xfe) || at(1) == 0) {
            return at(2) == 0 && at(3) == 0 ? Charset.forName("UTF-32LE") : UTF_16LE;
        }
        return (at(0) == 0xfe && at(1) == 0xff) || at(0) == 0 ? UTF_16BE : UTF_8;
    }

    private int at(int index) {
        return index < bytes.length ? bytes[index] & 0xff : -1;
    }
}
