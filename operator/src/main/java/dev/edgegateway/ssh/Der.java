package dev.edgegateway.ssh;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** One value in ASN.1's binary encoding. Damaged input ends in an unchecked exception. */
final class Der {
    private static final int SEQUENCE = 0x30;

    private final int tag;
    private final byte[] content;

    private Der(ByteBuffer in) {
        tag = in.get() & 0xff;
        long length = in.get() & 0xff;
        if (length > 0x7f) {
            int digits = (int) length & 0x7f;
            length = 0;
            for (int i = 0; i < digits && length <= in.remaining(); i++) {
                length = (length << 8) | (in.get() & 0xff);
            }
        }
        if (length > in.remaining()) {
            throw new IllegalArgumentException("cut short");
        }
        content = new byte[(int) length];
        in.get(content);
    }

    static Der of(byte[] bytes) {
        return new Der(ByteBuffer.wrap(bytes));
    }

    List<Der> items() {
        List<Der> items = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(content); in.hasRemaining(); ) {
            items.add(new Der(in));
        }
        return items;
    }

    Der item(int index) {
        return items().get(index);
    }

    boolean isSequence() {
        return tag == SEQUENCE;
    }

    byte[] bytes() {
        return content.clone();
    }

    BigInteger number() {
        return new BigInteger(1, content);
    }

    /** The form in which object identifiers are compared here. */
    String hex() {
        return HexFormat.of().formatHex(content);
    }
}
