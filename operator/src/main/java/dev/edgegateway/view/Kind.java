package dev.edgegateway.view;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A row of {@link Kinds}: where the objects of one kind are, when they are read, and what is kept of each. A kind is
 * equal only to itself.
 *
 * @param <V> the view of one object
 */
public final class Kind<V> {

    /** What sets a kind apart from the plain case, which is namespaced, in every cluster, and read by the config. */
    public enum Trait {
        CLUSTER_SCOPED,
        /** Only the objects in the operator's own namespace are read. */
        IN_OWN_NAMESPACE,
        /** Only the objects in the namespace "default" are read. */
        IN_DEFAULT_NAMESPACE,
        /** A cluster may lack the CRD, and then has no such objects. */
        OPTIONAL,
        /** The operator watches it from its start, and not only while a gateway needs it. */
        ALWAYS_WATCHED,
        /** Each object asks for names, and gets a verdict of its own. There can be very many. */
        CLAIMS_NAMES,
        /** The objects take part in the verdicts on the names of others. */
        JUDGES_NAMES,
        /**
         * A gateway is planned even if the kind cannot be read, and the plan must then ask {@link Snapshot#couldNotRead}.
         * Without this trait, the gateway's hosts are left as they are until the kind has been read.
         */
        PLANNED_UNREAD
    }

    /** The part of the operator's memory that holds a kind's views. Objects in one share cannot push out another's. */
    public enum Share {
        /** For a kind that only the cluster's administrators write. */
        UNBOUNDED,
        NAMES,
        SERVICES,
        PODS,
        SETTINGS
    }

    private final String group;
    private final List<String> versions;
    private final String name;
    private final Class<? extends HasMetadata> type;
    private final Function<HasMetadata, V> view;
    private final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    private Share share = Share.UNBOUNDED;
    private BiPredicate<EdgeGatewaySpec, Snapshot> need = (spec, cluster) -> true;

    private <T extends HasMetadata> Kind(
            String group, List<String> versions, String name, Class<T> type, Function<T, V> view) {
        this.group = group;
        this.versions = versions;
        this.name = name;
        this.type = type;
        this.view = object -> view.apply(type.cast(object));
    }

    /** A kind that is read through its model class, which refuses a field of the wrong type. */
    static <T extends HasMetadata, V> Kind<V> of(Class<T> type, Function<T, V> view) {
        return new Kind<>(
                HasMetadata.getGroup(type),
                List.of(HasMetadata.getVersion(type)),
                HasMetadata.getKind(type),
                type,
                view);
    }

    /** A kind that is read leniently. The fields that its view reads must be the same in all these versions. */
    static <V> Kind<V> of(
            String group, List<String> versions, String name, Function<GenericKubernetesResource, V> view) {
        return new Kind<>(group, versions, name, GenericKubernetesResource.class, view);
    }

    Kind<V> with(Trait... more) {
        traits.addAll(List.of(more));
        return this;
    }

    Kind<V> keptIn(Share memory) {
        share = memory;
        return this;
    }

    Kind<V> neededIf(Predicate<EdgeGatewaySpec> condition) {
        return neededIf((spec, cluster) -> condition.test(spec));
    }

    /** The condition is asked before each plan, and may read only kinds that are always watched. */
    Kind<V> neededIf(BiPredicate<EdgeGatewaySpec, Snapshot> condition) {
        need = condition;
        return this;
    }

    public String name() {
        return name;
    }

    /** Its name, which for Traefik's old group has that group too, so that no two kinds share a label. */
    public String label() {
        return group.equals(TraefikView.OLD_GROUP) ? name + "." + group : name;
    }

    public String plural() {
        return name.toLowerCase(Locale.ROOT) + (name.endsWith("s") ? "es" : "s");
    }

    /** The group is empty for the core kinds. */
    public String group() {
        return group;
    }

    /** All versions that have been released, of which discovery finds the one that a cluster serves. */
    public List<String> versions() {
        return versions;
    }

    /** The apiVersion of the first version. */
    public String apiVersion() {
        return (group.isEmpty() ? "" : group + "/") + versions.get(0);
    }

    public Class<? extends HasMetadata> type() {
        return type;
    }

    public Share share() {
        return share;
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    public boolean decidesNames() {
        return is(Trait.CLAIMS_NAMES) || is(Trait.JUDGES_NAMES);
    }

    public boolean isNeededBy(EdgeGatewaySpec spec, Snapshot cluster) {
        return need.test(spec, cluster);
    }

    /** Whether an object with these two fields is of this kind. Istio's Gateway is not that of Gateway API. */
    public boolean matches(String apiVersion, String kind) {
        return name.equals(kind)
                && (versions.size() > 1 ? apiVersion.startsWith(group + "/") : apiVersion.equals(apiVersion()));
    }

    /** @param object an instance of {@link #type} */
    public V view(HasMetadata object) {
        return view.apply(object);
    }

    @Override
    public String toString() {
        return plural() + (group.isEmpty() ? "" : "." + group);
    }
}
