package dev.edgegateway.cli.status;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that {@code status} knows. Its fields are those of {@code -o json}, so they are public names. */
public record Overview(Operator operator, List<Gateway> gateways) {
    /**
     * @param atWork null if this account may not read the Leases
     * @param lastSeen in RFC 3339 form, or null if no operator has left a trace
     */
    public record Operator(
            @Nullable Boolean atWork,
            @Nullable String namespace,
            @Nullable String lastSeen) {}

    /**
     * @param current whether its status describes the spec as it is now
     * @param privacyWarning the reason and message of PrivateNamesProtected, unless that is True
     */
    public record Gateway(
            String name,
            boolean ready,
            String reason,
            String message,
            boolean current,
            @Nullable String ownerId,
            int names,
            List<Limited> limited,
            @Nullable String privacyWarning,
            List<Host> hosts,
            List<Refused> refused) {}

    /** The names that are open to these clients alone. */
    public record Limited(String openTo, List<String> names) {}

    public record Host(
            String name,
            boolean ready,
            @Nullable String reason,
            @Nullable String message,
            @Nullable String revision,
            @Nullable String haproxyVersion,
            List<Pool> pools,
            List<Server> servers) {}

    public record Pool(String name, int healthy, int total) {}

    /**
     * @param state up, down or left
     * @param reason what HAProxy says of a server that is down
     * @param connections null while no operator counts them
     */
    public record Server(
            String name,
            @Nullable String address,
            List<String> pools,
            String state,
            @Nullable String reason,
            @Nullable Integer connections) {
        static final String UP = "up";
        static final String DOWN = "down";
        static final String LEFT = "left";
    }

    public record Refused(String kind, String namespace, String name, String reason, String message) {}
}
