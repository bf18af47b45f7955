package dev.edgegateway.manifest;

import java.util.List;

/** Input that cannot be used. Each fault is a line for the user that says where and why. */
public final class BadInput extends Exception {
    private static final long serialVersionUID = 1L;

    public BadInput(String fault) {
        super(fault, null, false, false);
    }

    public BadInput(List<String> faults) {
        this(String.join("\n", faults));
    }

    public List<String> faults() {
        return String.valueOf(getMessage()).lines().toList();
    }
}
