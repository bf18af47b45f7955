package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.List;
import java.util.function.Predicate;

/** Undoes the harmless damage that pasting does to a key file, and recognises the rest. */
final class KeyText {
    static final String BASE64_TWICE =
            "is in base64 twice. Under stringData give the file as it is, and under data encode it once";
    static final String ONE_LINE = "has lost its line breaks. Make the Secret with kubectl create secret --from-file,"
            + " or in YAML write the file as a block under |";

    private KeyText() {}

    static List<String> lines(String text) {
        return text.replace("\uFEFF", "")
                .replace('\u00A0', ' ')
                .lines()
                .map(String::strip)
                .toList();
    }

    /** Whether decoding it from base64, once or more, gives what is wanted. */
    static boolean isEncoded(String text, Predicate<String> wanted) {
        String decoded = text;
        try {
            for (int round = 0; round < 3; round++) {
                decoded = new String(Base64.getDecoder().decode(String.join("", lines(decoded))), UTF_8);
                if (wanted.test(decoded)) {
                    return true;
                }
            }
            return false;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
