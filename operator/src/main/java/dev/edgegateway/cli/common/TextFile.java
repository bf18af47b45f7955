package dev.edgegateway.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.commons.io.ByteOrderMark.UTF_16BE;
import static org.apache.commons.io.ByteOrderMark.UTF_16LE;
import static org.apache.commons.io.ByteOrderMark.UTF_32BE;
import static org.apache.commons.io.ByteOrderMark.UTF_32LE;

import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/**
 * A user's file, read as UTF-8 unless a byte order mark names another encoding.
 *
 * @param content the text, with U+FFFD for bytes that are not valid in the encoding
 * @param valid whether there were no such bytes
 */
public record TextFile(String name, String content, Charset charset, boolean valid) {
    static TextFile decode(String name, byte[] file) throws IOException {
        try (BOMInputStream in = BOMInputStream.builder()
                .setByteArray(file)
                .setByteOrderMarks(ByteOrderMark.UTF_8, UTF_16LE, UTF_16BE, UTF_32LE, UTF_32BE)
                .get()) {
            Charset charset = in.hasBOM() ? Charset.forName(in.getBOMCharsetName()) : UTF_8;
            byte[] bytes = in.readAllBytes();
            String text = new String(bytes, charset);
            return new TextFile(
                    name, text, charset, text.indexOf('\uFFFD') < 0 || Arrays.equals(bytes, text.getBytes(charset)));
        }
    }

    public String text() throws BadInput {
        String text = lenientText();
        if (!valid) {
            throw unreadable('\uFFFD', "is not valid " + charset);
        }
        return text;
    }

    /** Lets bytes of another encoding pass, for a file in which they may be part of a comment. */
    public String lenientText() throws BadInput {
        if (content.indexOf('\0') >= 0) {
            throw unreadable('\0', "has a zero byte, as a binary file has, or UTF-16 without a byte order mark");
        }
        return content;
    }

    private BadInput unreadable(char culprit, String cause) {
        long line = content.chars()
                        .limit(content.indexOf(culprit))
                        .filter(c -> c == '\n')
                        .count()
                + 1;
        return new BadInput(name + ":" + line + ": " + cause + ". Save the file as UTF-8.");
    }
}
