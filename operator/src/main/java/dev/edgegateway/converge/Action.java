package dev.edgegateway.converge;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Release;
import java.time.Instant;
import java.util.List;

/** The one thing that a worker does next. */
public sealed interface Action {
    /** Waits until this time, or until the assignment or the peers change. */
    record Rest(Instant until) implements Action {}

    record LogIn(Assignment.Access access) implements Action {}

    record LogOut() implements Action {}

    /**
     * Looks at the whole host.
     *
     * @param wanted the TCP sockets that Services ask for. The host tries whether it could bind them.
     */
    record Observe(List<Bind> wanted) implements Action {}

    /** Looks at the running HAProxy alone. */
    record Check() implements Action {}

    /** Asks these health ports, and has HAProxy use each server that passes. The reply is that of a {@link Check}. */
    record Recheck(List<Bind> healthPorts) implements Action {}

    record Read(Document document) implements Action {}

    /**
     * Renews the Lease, and then takes the host's token.
     *
     * @param seen the token that the host must still have
     */
    record Claim(String claimant, String seen) implements Action {}

    record Install() implements Action {}

    /** Ties our config into HAProxy's package and service. */
    record Integrate() implements Action {}

    /**
     * Edits the running map ahead of the shipment that stores the same edits, and gets no reply. The host keeps the edits
     * only if that shipment is the next request, and is stored. Otherwise it puts its stored map back before it answers.
     *
     * @param stamp the one that the host must still have
     */
    record SendAhead(String steps, String stamp) implements Action {}

    record Ship(Shipment shipment, List<IpAddress> floatingAddresses) implements Action {}

    /**
     * Loads UDP forwards into the kernel. The host refuses it unless this revision is still the current one.
     *
     * @param repair whether someone has changed the table since the last load
     */
    record Forward(String forwards, String revision, boolean repair) implements Action {}

    /** Stores a release to roll back to, and makes nothing live. */
    record Keep(Release release) implements Action {}

    /** The host refuses it unless this master process still runs and this revision is still the current one. */
    record Repair(Remedy remedy, long master, String revision, String cause) implements Action {}

    /** Ends the old workers of this master process that have the fewest connections, until only so many are left. */
    record EndOldWorkers(long master, int keep) implements Action {}

    record Restore(String stamp, List<Bind> binds) implements Action {}

    enum Document {
        /** The map of the current release. */
        STORED_MAP,
        /** MAP, ALLOW_LIST and CONFIG are the files in HAProxy's own folder, whoever wrote them. */
        MAP,
        ALLOW_LIST,
        CONFIG,
        /** The config that Restore would put back. */
        ORIGINAL
    }

    /** The ways to repair a running HAProxy, from the mildest to the one that cuts connections. */
    enum Remedy {
        RESUME,
        RELOAD,
        RESTART
    }

    /** Whether it only clears the way for another action of the same step, which therefore keeps its turn. */
    default boolean prepares() {
        return this instanceof Read || this instanceof Claim || this instanceof SendAhead;
    }

    /** Whether it replaces HAProxy's worker, which only one host of a gateway may do at a time. */
    default boolean reloads() {
        return (this instanceof Ship ship && ship.shipment().way() == Shipment.Way.RELOAD)
                || (this instanceof Repair repair && repair.remedy() != Remedy.RESUME);
    }
}
