package dev.edgegateway.host.protocol;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonInclude.Include;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The file manifest.json of a release. The host's program reads "binds" and "routes" from its text, and a rollback
 * rewrites "revision", "hashes" and the two fields of the denials.
 */
record ManifestFile(
        List<String> binds,
        @JsonInclude(Include.NON_EMPTY) List<String> deniedSources,
        @JsonInclude(Include.NON_DEFAULT) boolean denyOnAllPorts,
        int format,
        Map<String, String> hashes,
        List<String> lists,
        List<StoredPool> pools,
        String revision,
        List<String> routes,
        @JsonInclude(Include.NON_EMPTY) List<StoredService> services) {

    record StoredPool(String name, List<Integer> ports, List<StoredServer> servers) {
        static StoredPool of(Pool pool) {
            return new StoredPool(
                    pool.name(),
                    pool.ports().stream().map(Port::number).toList(),
                    pool.servers().stream().map(StoredServer::of).toList());
        }

        Pool toPool() {
            return new Pool(
                    name,
                    servers.stream().map(StoredServer::toServer).toList(),
                    ports.stream().map(Port::new).toList());
        }
    }

    record StoredServer(String ip, String name) {
        static StoredServer of(Server server) {
            return new StoredServer(server.address().text(), server.name());
        }

        Server toServer() {
            return new Server(name, new IpAddress(ip));
        }
    }

    static ManifestFile of(ReleaseIndex index, List<Bind> binds) {
        return new ManifestFile(
                binds.stream().map(Bind::toString).toList(),
                index.denials().sources().stream().map(Cidr::toString).toList(),
                index.denials().allPorts(),
                StoredState.FORMAT,
                new TreeMap<>(index.hashes()),
                index.lists(),
                index.pools().stream().map(StoredPool::of).toList(),
                index.revision(),
                index.routes(),
                index.services().stream().map(StoredService::of).toList());
    }

    /** This throws if a value is damaged. Servers and Services may go into a new config, so they are checked like any input. */
    ReleaseIndex toIndex() {
        Map<String, String> known = new TreeMap<>(hashes);
        known.keySet().retainAll(Part.allFiles());
        return new ReleaseIndex(
                revision,
                known,
                lists,
                pools.stream().map(StoredPool::toPool).toList(),
                routes,
                services.stream().map(StoredService::toService).toList(),
                new Denials(deniedSources.stream().map(Cidr::parse).toList(), denyOnAllPorts));
    }
}
