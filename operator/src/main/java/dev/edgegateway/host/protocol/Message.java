package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.Problem;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A request to the host's program or its reply: named texts, each sent with its length and so never quoted. */
record Message(Map<String, String> fields) {
    private static final Pattern HEADER = Pattern.compile("(\\S+) (\\d{1,9})");
    private static final int MAX_BYTES = 64 << 20;
    private static final int MAX_LINE = 1 << 16;

    String get(String name) {
        return fields.getOrDefault(name, "");
    }

    boolean is(String name) {
        return get(name).matches("[1-9]");
    }

    void writeTo(OutputStream out) throws IOException {
        out.write((fields.size() + "\n").getBytes(UTF_8));
        for (Map.Entry<String, String> field : fields.entrySet()) {
            byte[] value = field.getValue().getBytes(UTF_8);
            out.write((field.getKey() + " " + value.length + "\n").getBytes(UTF_8));
            out.write(value);
        }
        out.flush();
    }

    static Message readFrom(InputStream in) throws IOException {
        String count = readLine(in);
        if (!count.matches("\\d{1,2}")) {
            throw new IOException("unexpected output " + Problem.quote(count));
        }
        Map<String, String> fields = new HashMap<>();
        int room = MAX_BYTES;
        for (int left = Integer.parseInt(count); left > 0; left--) {
            String line = readLine(in);
            Matcher header = HEADER.matcher(line);
            if (!header.matches() || Integer.parseInt(header.group(2)) > room) {
                throw new IOException("unexpected output " + Problem.quote(line));
            }
            int length = Integer.parseInt(header.group(2));
            byte[] value = in.readNBytes(length);
            if (value.length < length) {
                throw new EOFException("the connection closed");
            }
            room -= length;
            fields.put(header.group(1), new String(value, UTF_8));
        }
        return new Message(fields);
    }

    static String readLine(InputStream in) throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int next = in.read(); next != '\n' && line.size() < MAX_LINE; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the connection closed");
            }
            line.write(next);
        }
        return line.toString(UTF_8);
    }
}
