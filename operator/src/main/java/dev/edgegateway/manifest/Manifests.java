package dev.edgegateway.manifest;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Reads manifests as {@code kubectl apply} would, and skips the kinds that no plan reads. */
public final class Manifests {
    private static final String OUR_VERSION = Keys.GROUP + "/" + Keys.VERSION;
    private static final Set<String> OUR_KINDS = Set.of("EdgeGateway", "AllowedDomain");
    private static final Set<String> OUR_ANNOTATIONS =
            Set.of(Keys.EXPOSE, Keys.PLAIN_HTTP, Keys.ALLOW_DROP, Keys.RECONCILE_AT);
    private static final Set<String> OLD_INGRESS = Set.of("extensions/v1beta1", "networking.k8s.io/v1beta1");

    private final Inventory inventory = new Inventory();
    private final List<String> faults = new ArrayList<>();
    private final Consumer<String> warnings;

    public Manifests(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    /** Its faults are kept for {@link #inventory}, so that one run reports those of every file. */
    public void read(String file, String text) {
        try {
            for (Element document : YamlText.parse(file, text)) {
                object(document, "", "");
            }
        } catch (BadInput e) {
            faults.addAll(e.faults());
        }
    }

    public Inventory inventory() throws BadInput {
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        return inventory;
    }

    /** The items of a list such as IngressList leave their version and kind to it. */
    private void object(Element object, String listVersion, String listKind) {
        String version = object.get("apiVersion").json().asText(listVersion);
        String kind = object.get("kind").json().asText(listKind);
        if (object.json().isArray()) {
            object.items().forEach(item -> object(item, "", ""));
        } else if (kind.endsWith("List") && object.fields().containsKey("items")) {
            object.get("items").items().forEach(item -> object(item, version, kind.replaceFirst("List$", "")));
        } else if (object.repeats().stream().anyMatch(field -> field.getKey().equals("kind"))) {
            faults.add(object.get("kind").place() + ": kind is given twice. Put a line of --- between two objects.");
        } else if (Inventory.reads(version, kind)) {
            add(object, version, kind);
        } else if (OUR_KINDS.contains(kind)) {
            faults.add(object.get("apiVersion").place() + ": the apiVersion of " + kind + " must be " + OUR_VERSION);
        } else if (version.startsWith(Keys.GROUP + "/")) {
            faults.add(object.get("kind").place() + ": the kind must be EdgeGateway or AllowedDomain, not \"" + kind
                    + "\"");
        } else if (kind.equals("Ingress") && (version.isEmpty() || OLD_INGRESS.contains(version))) {
            faults.add(object.get("apiVersion").place() + ": the apiVersion of Ingress must be networking.k8s.io/v1");
        }
    }

    private void add(Element object, String version, String kind) {
        List<String> found = switch (kind) {
            case "EdgeGateway" -> SchemaCheck.of(object, EdgeGatewaySpec.class, 63);
            case "AllowedDomain" -> SchemaCheck.of(object, AllowedDomainSpec.class, 253);
            default -> SchemaCheck.ofAnyKind(object);
        };
        if (!found.isEmpty()) {
            faults.addAll(found);
            return;
        }
        object.get("metadata").get("annotations").fields().forEach((key, value) -> {
            if (key.startsWith(Keys.GROUP + "/") && !OUR_ANNOTATIONS.contains(key)) {
                warnings.accept(value.place() + ": the annotation " + key + " means nothing to the operator");
            }
        });
        try {
            inventory
                    .add(version, kind, object)
                    .ifPresent(before -> warnings.accept(object.place() + ": this " + kind
                            + " replaces the one of the same name at " + before.place()));
        } catch (BadInput e) {
            faults.addAll(e.faults());
        }
    }
}
