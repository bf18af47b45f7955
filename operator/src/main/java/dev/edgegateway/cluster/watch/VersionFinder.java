package dev.edgegateway.cluster.watch;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Discovery;
import dev.edgegateway.view.Kind;
import java.io.IOException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the version in which to watch a kind. The CRD of an optional one may come, go or change its versions. */
final class VersionFinder {
    private static final Logger LOG = LoggerFactory.getLogger(VersionFinder.class);

    private final Kind<?> kind;
    private final Discovery discovery;
    private Optional<String> last = Optional.empty();
    private boolean known;

    VersionFinder(Kind<?> kind, Discovery discovery) {
        this.kind = kind;
        this.discovery = discovery;
    }

    /**
     * The kind's apiVersion, or nothing if the cluster certainly lacks it.
     *
     * @param synced whether the kind was read in the version found last, which then stands in while discovery fails
     */
    Optional<String> find(boolean synced) throws IOException {
        if (!kind.is(Kind.Trait.OPTIONAL)) {
            return Optional.of(kind.apiVersion());
        }
        Optional<String> found;
        try {
            found = discovery.apiVersion(kind.group(), kind.plural());
        } catch (ApiFailure e) {
            if (!synced || last.isEmpty()) {
                throw e;
            }
            // If that version has gone meanwhile, its list fails.
            return last;
        }
        if (!known || !found.equals(last)) {
            if (found.isEmpty()) {
                confirmAbsent();
                LOG.info("The cluster has no {}s", kind.name());
            } else {
                LOG.info(
                        "Watching {}s at {}",
                        kind.name(),
                        found.get().substring(kind.group().length() + 1));
            }
        }
        known = true;
        last = found;
        return found;
    }

    private void confirmAbsent() throws IOException {
        try {
            discovery.confirmAbsent(kind.group(), kind.versions(), kind.plural());
        } catch (ApiFailure e) {
            // Nobody need grant rights on a kind that their cluster lacks. But an API server that is starting refuses
            // everyone, so a refusal is no ground for dropping what has been read.
            if (!e.isForbidden() || last.isPresent()) {
                throw e;
            }
        }
    }
}
