package dev.edgegateway.lab;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** The first line and the header lines of a request or a response, as they were on the wire. */
public record HttpHead(String line, List<String> lines) {
    static HttpHead read(InputStream in) throws IOException {
        String first = readLine(in);
        List<String> lines = new ArrayList<>();
        for (String line = readLine(in); !line.isEmpty(); line = readLine(in)) {
            lines.add(line);
        }
        return new HttpHead(first, List.copyOf(lines));
    }

    /** Each byte becomes one character. It reads no further than the line's end. */
    static String readLine(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("closed by the other side");
            }
            if (next != '\r') {
                line.append((char) next);
            }
        }
        return line.toString();
    }

    /** The value of each line with this name, in any case. */
    public List<String> headers(String name) {
        return lines.stream()
                .filter(header -> header.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                .map(header -> header.substring(name.length() + 1).strip())
                .toList();
    }

    /** All values of this name with commas between them, or "" if there is none. */
    public String header(String name) {
        return String.join(", ", headers(name));
    }

    boolean closes() {
        return header("Connection").equalsIgnoreCase("close");
    }

    /** Reads the body that a length or chunks announce. Without either there is none. */
    byte[] readBody(InputStream in) throws IOException {
        if (!header("Transfer-Encoding").equalsIgnoreCase("chunked")) {
            String length = header("Content-Length");
            return readExactly(in, length.isEmpty() ? 0 : Integer.parseInt(length));
        }
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        int size;
        do {
            size = Integer.parseInt(readLine(in), 16);
            body.write(readExactly(in, size));
            readLine(in);
        } while (size > 0);
        return body.toByteArray();
    }

    static byte[] readExactly(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException("closed after " + bytes.length + " of " + count + " bytes");
        }
        return bytes;
    }

    @Override
    public String toString() {
        return line + "\n" + String.join("\n", lines) + "\n";
    }
}
