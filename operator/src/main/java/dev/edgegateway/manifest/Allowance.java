package dev.edgegateway.manifest;

import dev.edgegateway.model.BadInput;

/**
 * How much more one command may read. Aliases count as what they stand for, since they can make a short text mean
 * billions of values. The limits keep any input within a heap of 1 GB.
 */
public final class Allowance {
    public static final int MAX_MEBIBYTES = 100;
    /** More than a gateway holds, since names repeat, and files may be for several gateways. */
    public static final int MAX_NAMES = 500_000;
    /** Far more than any spelling of a valid name takes. Converting a huge one to punycode would take minutes. */
    public static final int LONGEST_NAME = 1000;

    static final int MAX_VALUES = 1_000_000;
    static final int MAX_OBJECTS = 50_000;
    static final int MAX_GATEWAYS = 1000;
    static final int MAX_DEPTH = 200;

    private final boolean limited;
    private long values;
    private long characters;
    private long names;
    private long objects;
    private long gateways;

    private Allowance(boolean limited) {
        this.limited = limited;
    }

    static Allowance forFiles() {
        return new Allowance(true);
    }

    /** For what an API server has stored, and so has bounded already. */
    static Allowance unlimited() {
        return new Allowance(false);
    }

    long values() {
        return values;
    }

    long characters() {
        return characters;
    }

    void spend(long moreValues, long moreCharacters, String file, int line) throws BadInput {
        values += moreValues;
        characters += moreCharacters;
        if (isSpent()) {
            String limit = values > MAX_VALUES ? MAX_VALUES + " values" : MAX_MEBIBYTES + " MiB";
            throw new BadInput(file + ":" + line + ": the input passes the limit of " + limit
                    + ", with each alias counted in full");
        }
    }

    void spendObject(Element object, boolean gateway) throws BadInput {
        objects++;
        gateways += gateway ? 1 : 0;
        if (isSpent()) {
            throw new BadInput(object.place() + ": the input passes the limit of "
                    + (objects > MAX_OBJECTS ? MAX_OBJECTS + " objects" : MAX_GATEWAYS + " EdgeGateways"));
        }
    }

    void spendName(Element name) throws BadInput {
        if (name.text().length() > LONGEST_NAME) {
            throw new BadInput(name.place() + ": this name is longer than the limit of 253 characters");
        }
        if (++names > MAX_NAMES) {
            throw new BadInput(name.place() + ": the input passes the limit of " + MAX_NAMES + " names");
        }
    }

    boolean isSpent() {
        return limited
                && (values > MAX_VALUES
                        || characters > (long) MAX_MEBIBYTES << 20
                        || names > MAX_NAMES
                        || objects > MAX_OBJECTS
                        || gateways > MAX_GATEWAYS);
    }

    static void requireShallow(int depth, String file, int line) throws BadInput {
        if (depth > MAX_DEPTH) {
            throw new BadInput(file + ":" + line + ": is nested deeper than the limit of " + MAX_DEPTH + " levels");
        }
    }
}
