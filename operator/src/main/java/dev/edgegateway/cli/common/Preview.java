package dev.edgegateway.cli.common;

import dev.edgegateway.api.v1alpha1.TemplateSpec;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.UdpForwards;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The steps from manifests to a host's config that the commands share. */
public final class Preview {
    private Preview() {}

    /**
     * The data of the ConfigMap that the spec names, by its name.
     *
     * @param namespace the operator's, or null if it is not known
     */
    public static Map<String, Map<String, String>> template(
            TemplateSpec spec, Inventory inventory, @Nullable String namespace) throws BadInput {
        String name = spec.configMapName();
        List<ConfigMap> found = inventory.configMaps().stream()
                .filter(map -> map.getMetadata().getName().equals(name))
                .filter(map ->
                        namespace == null || map.getMetadata().getNamespace().equals(namespace))
                .toList();
        if (found.size() > 1) {
            throw new BadInput(
                    "several namespaces have a ConfigMap " + name + ". Name the operator's with --namespace.");
        }
        return name == null || found.isEmpty()
                ? Map.of()
                : Map.of(name, found.get(0).getData());
    }

    public static HostFacts facts(HostTarget target, boolean ipv6, boolean chroot) {
        boolean root = target.login().user().equals("root");
        return new HostFacts(target.paths(), target.bindAddresses(), ipv6, root, root && chroot);
    }

    /** The files that a host would get while all workers are healthy. */
    public static Release release(EdgeConfig config, ConfigFile file, Names names, HostFacts facts) {
        return DeniedMap.into(
                        NameFiles.release(file, names), config.web().filter().denials())
                .withForwards(UdpForwards.of(file, facts.bindAddresses(), UdpForwards.Health.ALL_HEALTHY));
    }

    public static <T> T valueOf(Result<T> result, String place) throws BadInput {
        if (result instanceof Result.Failed<T> failed) {
            throw new BadInput(place + ": " + failed.problem().reason().text() + ": "
                    + failed.problem().message());
        }
        return result.toOptional().orElseThrow();
    }
}
