package dev.edgegateway.model;

import java.util.List;
import java.util.stream.Collectors;

/** Input that cannot be used. Each fault is a line for the user that says where and why. */
public class BadInput extends Exception {
    /** Past this many, a command stops looking for more. */
    public static final int MAX_FAULTS = 1000;

    private static final long serialVersionUID = 1L;

    public BadInput(String fault) {
        super(fault, null, false, false);
    }

    /** A list that has reached {@link #MAX_FAULTS} is taken to be incomplete. */
    public BadInput(List<String> faults) {
        this((faults.size() < MAX_FAULTS ? "" : "stopped at the limit of " + MAX_FAULTS + " faults\n")
                + faults.stream().limit(MAX_FAULTS).collect(Collectors.joining("\n")));
    }

    public List<String> faults() {
        return String.valueOf(getMessage()).lines().toList();
    }
}
