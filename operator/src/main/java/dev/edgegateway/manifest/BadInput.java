package dev.edgegateway.manifest;

import java.util.List;
import java.util.stream.Collectors;

/** Input that cannot be used. Each fault is a line for the user that says where and why. */
public class BadInput extends Exception {
    private static final long serialVersionUID = 1L;

    public BadInput(String fault) {
        super(fault, null, false, false);
    }

    /** A list that has reached {@link Allowance#MAX_FAULTS} is taken to be incomplete. */
    public BadInput(List<String> faults) {
        this((faults.size() < Allowance.MAX_FAULTS
                        ? ""
                        : "stopped at the limit of " + Allowance.MAX_FAULTS + " faults\n")
                + faults.stream().limit(Allowance.MAX_FAULTS).collect(Collectors.joining("\n")));
    }

    public List<String> faults() {
        return String.valueOf(getMessage()).lines().toList();
    }
}
