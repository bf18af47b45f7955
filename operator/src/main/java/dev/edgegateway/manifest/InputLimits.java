package dev.edgegateway.manifest;

import dev.edgegateway.model.BadInput;

/**
 * Counts what one command has read, and keeps any input within a heap of 1 GB. An alias counts as all that it stands for,
 * since aliases can make a short text mean billions of values.
 */
public final class InputLimits {
    public static final int MAX_MEBIBYTES = 100;
    /** This is more than a gateway holds, since names repeat, and files may be for several gateways. */
    public static final int MAX_NAMES = 500_000;
    /** No spelling of a valid name is this long. Converting a huge name to punycode would take minutes. */
    public static final int LONGEST_NAME = 1000;

    static final int MAX_VALUES = 1_000_000;
    static final int MAX_DEPTH = 200;
    private static final int MAX_OBJECTS = 50_000;
    private static final int MAX_GATEWAYS = 1000;

    private final boolean enforced;
    private long values;
    private long characters;
    private long names;
    private long objects;
    private long gateways;
    private boolean exceeded;

    /** @param enforced false for the answers of an API server, which has limits of its own */
    InputLimits(boolean enforced) {
        this.enforced = enforced;
    }

    void count(long moreValues, long moreCharacters, String file, int line) throws BadInput {
        values += moreValues;
        characters += moreCharacters;
        check(values, MAX_VALUES, "values, with each alias counted in full", file, line);
        check((characters + (1 << 20) - 1) >> 20, MAX_MEBIBYTES, "MiB, with each alias counted in full", file, line);
    }

    void countObject(Element object, boolean gateway) throws BadInput {
        gateways += gateway ? 1 : 0;
        check(++objects, MAX_OBJECTS, "objects", object.file(), object.line());
        check(gateways, MAX_GATEWAYS, "EdgeGateways", object.file(), object.line());
    }

    void countName(Element name) throws BadInput {
        if (name.text().length() > LONGEST_NAME) {
            throw new BadInput(name.place() + ": this name is longer than the limit of 253 characters");
        }
        check(++names, MAX_NAMES, "names", name.file(), name.line());
    }

    boolean isExceeded() {
        return exceeded;
    }

    static void requireShallow(int depth, String file, int line) throws BadInput {
        if (depth > MAX_DEPTH) {
            throw new BadInput(file + ":" + line + ": is nested deeper than the limit of " + MAX_DEPTH + " levels");
        }
    }

    private void check(long count, int limit, String unit, String file, int line) throws BadInput {
        if (enforced && count > limit) {
            exceeded = true;
            throw new BadInput(file + ":" + line + ": the input passes the limit of " + limit + " " + unit);
        }
    }
}
