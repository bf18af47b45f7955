package dev.edgegateway.cli.common;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.BadInput;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;

/** A file's text, in any of the Unicode encodings that editors and PowerShell write, less its byte order mark. */
public final class TextFile {
    private final String name;
    private final byte[] bytes;

    public TextFile(String name, byte[] bytes) {
        this.name = name;
        this.bytes = bytes;
    }

    public String name() {
        return name;
    }

    public String text() throws BadInput {
        CharsetDecoder decoder = charset().newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer piece = CharBuffer.allocate(Math.min(bytes.length + 2, 1 << 16));
        CoderResult result;
        do {
            result = decoder.decode(in, piece.clear(), true);
        } while (result.isOverflow());
        if (result.isError()) {
            long line = new String(bytes, 0, in.position(), charset())
                            .chars()
                            .filter(c -> c == '\n')
                            .count()
                    + 1;
            throw new BadInput(name + ":" + line + ": is not valid " + charset() + ". Save the file as UTF-8.");
        }
        return lenientText();
    }

    /** With U+FFFD for bytes of another encoding, for a file in which they may be part of a comment. */
    public String lenientText() {
        byte[] mark = "\uFEFF".getBytes(charset());
        int start = Arrays.equals(mark, Arrays.copyOf(bytes, mark.length)) ? Math.min(mark.length, bytes.length) : 0;
        return new String(bytes, start, bytes.length - start, charset());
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
