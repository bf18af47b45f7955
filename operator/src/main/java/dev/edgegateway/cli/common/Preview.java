package dev.edgegateway.cli.common;

import dev.edgegateway.allocation.Allocation;
import dev.edgegateway.allocation.HostPorts;
import dev.edgegateway.allocation.HostServices;
import dev.edgegateway.allocation.RejectedConfigs;
import dev.edgegateway.api.v1alpha1.TemplateSpec;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceOutcome;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.render.DeniedMap;
import dev.edgegateway.render.HostNames;
import dev.edgegateway.render.KernelForwards;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.render.ServiceSources;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        return new HostFacts(target.paths(), target.bindAddresses(), ipv6, root, root && chroot, Lan.PRIVATE);
    }

    /** The files that a host would get while all workers are healthy. */
    public static Release release(EdgeConfig config, ConfigFile file, Names names) {
        return DeniedMap.into(
                        NameFiles.release(
                                file,
                                ServiceSources.addTo(HostNames.of(names, file, Lan.Surroundings.NONE), file, null)),
                        config.web().filter().denials())
                .withForwards(KernelForwards.of(file, port -> true));
    }

    public static <T> T valueOf(Result<T> result, String place) throws BadInput {
        if (result instanceof Result.Failed<T> failed) {
            throw new BadInput(place + ": " + failed.problem().reason().text() + ": "
                    + failed.problem().message());
        }
        return result.toOptional().orElseThrow();
    }

    /** What a host would make of the plan's Services if it had no other program, and held these grants. */
    public static HostServices services(
            EdgeConfig config, Planning planning, List<ExposedService> held, HostTarget target, HostFacts facts) {
        return HostServices.of(
                config,
                planning.plan().services(),
                held,
                HostPorts.unseen(
                        target, facts.withLan(planning.plan().names().lan().at(Lan.Surroundings.NONE))),
                RejectedConfigs.NONE,
                null);
    }

    /** The same for each of the gateway's hosts, with no grants held. It is empty if the gateway's config is refused. */
    public static List<Allocation> allocations(Planning planning) {
        return planning.plan().config().toOptional().stream()
                .flatMap(config -> planning.hosts().values().stream()
                        .flatMap(target -> target.toOptional().stream())
                        .map(target -> services(config, planning, List.of(), target, facts(target, true, true))))
                .filter(services -> services.file().failure().isEmpty())
                .map(HostServices::allocation)
                .toList();
    }

    /** Why a Service is refused in part or whole, on the host that refuses the least of it. */
    public static Optional<Problem> refusal(ServiceVerdict verdict, List<Allocation> hosts) {
        return verdict.result()
                .failure()
                .or(() -> verdict.result()
                        .toOptional()
                        .flatMap(request -> request.problem()
                                .or(() -> hosts.stream()
                                        .map(host -> host.refusalsOf(request.name()))
                                        .min(Comparator.comparing(List::size))
                                        .flatMap(refusals -> refusals.stream().findFirst())
                                        .map(ServiceOutcome.Refusal::problem))));
    }
}
