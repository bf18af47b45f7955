package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.plan.Planning;
import java.util.Optional;

/** What init can find out only once it has made some choices. None of it changes the cluster or the host. */
interface InitChecks {
    /** What a controller does with a PROXY header. */
    enum ProxySupport {
        /** The controller did not answer. */
        UNKNOWN,
        REFUSED,
        /** The controller takes the header on HTTPS alone. */
        ON_HTTPS,
        /** The controller's HTTP port works with the header and without it. */
        OPTIONAL_ON_HTTP,
        /** The controller needs the header on its HTTP port too. */
        ON_BOTH
    }

    /** Reads all that the plan of this gateway depends on, and gives that with the gateway. */
    Inventory objectsFor(JsonNode gateway) throws BadInput;

    /** Tries the entrance's controller from the host. */
    ProxySupport proxySupport(Entrance entrance) throws BadInput;

    /** Tries from the host whether a private name answers through a public one. It gives why the user must act, if so. */
    Optional<String> leak(Planning planning) throws BadInput;
}
