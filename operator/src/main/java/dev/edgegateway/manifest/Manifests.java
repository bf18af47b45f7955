package dev.edgegateway.manifest;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Problem;
import dev.edgegateway.view.AnnotationMistakes;
import dev.edgegateway.view.Kinds;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Reads manifests as {@code kubectl apply} would, and skips the kinds that no plan reads. */
public final class Manifests {
    private static final String OUR_VERSION = Keys.GROUP + "/" + Keys.VERSION;
    private static final Set<String> OUR_KINDS = Set.of("EdgeGateway", "AllowedDomain");
    private static final Set<String> OLD_INGRESS = Set.of("extensions/v1beta1", "networking.k8s.io/v1beta1");

    private static final Set<String> NAME_FIELDS = Set.of("domains", "host", "hosts", "hostname", "hostnames");
    /** The most that the API server takes in one request. */
    private static final int MAX_OBJECT_MEBIBYTES = 3;

    private final Inventory inventory = new Inventory();
    private final InputLimits limits = new InputLimits(true);
    private final List<String> faults = new ArrayList<>();
    private final Consumer<String> warnings;

    private final Consumer<Element> secrets;

    public Manifests(Consumer<String> warnings) {
        this(warnings, secret -> {});
    }

    public Manifests(Consumer<String> warnings, Consumer<Element> secrets) {
        this.warnings = warnings;
        this.secrets = secrets;
    }

    /** The faults of the file are kept for {@link #inventory}, so that one run reports those of every file. */
    public void read(String file, String text) {
        try {
            if (!hasStopped()) {
                YamlText.parse(file, text, limits, document -> object(document, "", ""));
            }
        } catch (BadInput e) {
            keep(e);
        }
    }

    public Inventory inventory() throws BadInput {
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        return inventory;
    }

    private boolean hasStopped() {
        return limits.isExceeded() || faults.size() >= BadInput.MAX_FAULTS;
    }

    /** The items of a list such as IngressList may leave out their version and kind, and then have those of the list. */
    private void object(Element object, String listVersion, String listKind) {
        if (hasStopped()) {
            return;
        }
        String version = object.get("apiVersion").json().asText(listVersion);
        String kind = object.get("kind").json().asText(listKind);
        if (object.json().isArray()) {
            object.items().forEach(item -> object(item, "", ""));
        } else if (kind.toLowerCase(Locale.ROOT).endsWith("list")
                && object.fields().containsKey("items")) {
            String itemKind = kind.substring(0, kind.length() - "List".length());
            object.get("items").items().forEach(item -> object(item, version, itemKind));
        } else if (object.repeats().stream().anyMatch(field -> field.getKey().equals("kind"))) {
            faults.add(object.get("kind").place() + ": kind is given twice. Put a line of --- between two objects.");
        } else if (Inventory.reads(version, kind)) {
            add(object, version, kind);
        } else if (version.equals("v1") && kind.equals("Secret")) {
            secrets.accept(object);
        } else if (OUR_KINDS.contains(kind)) {
            faults.add(object.get("apiVersion").place() + ": the apiVersion of " + kind + " must be " + OUR_VERSION);
        } else if (version.startsWith(Keys.GROUP + "/")) {
            faults.add(object.get("kind").place() + ": the kind must be EdgeGateway or AllowedDomain, not "
                    + Problem.quote(kind));
        } else if (kind.equals("Ingress") && (version.isEmpty() || OLD_INGRESS.contains(version))) {
            faults.add(object.get("apiVersion").place() + ": the apiVersion of Ingress must be networking.k8s.io/v1");
        } else if (kind.isEmpty()
                && !version.isEmpty()
                && !(object.get("spec").isAbsent() && object.get("items").isAbsent())) {
            faults.add(object.place() + ": kind is required");
        } else {
            Kinds.PLANNED.stream()
                    .filter(known -> known.name().equalsIgnoreCase(kind) && known.matches(version, known.name()))
                    .forEach(known -> faults.add(object.get("kind").place() + ": the kind must be " + known.name()
                            + ", not " + Problem.quote(kind)));
        }
    }

    private void add(Element object, String version, String kind) {
        if (object.size() > MAX_OBJECT_MEBIBYTES << 20) {
            faults.add(object.place() + ": this " + kind + " is larger than " + MAX_OBJECT_MEBIBYTES
                    + " MiB, which is the API server's limit for one object");
            return;
        }
        List<String> found = SchemaCheck.faults(object, OUR_KINDS.contains(kind) ? kind : SchemaCheck.ANY_KIND);
        if (!found.isEmpty()) {
            faults.addAll(found);
            return;
        }
        object.get("metadata").get("annotations").fields().forEach((key, value) -> {
            Optional<String> meant = AnnotationMistakes.meantBy(key);
            if (meant.isPresent() || (key.startsWith(Keys.GROUP + "/") && !Keys.ANNOTATIONS.contains(key))) {
                warnings.accept(value.place() + ": the annotation " + key + " is none of the operator's"
                        + meant.map(right -> ". Did you mean " + right + "?").orElse(""));
            }
        });
        try {
            limits.countObject(object, kind.equals("EdgeGateway"));
            if (!kind.equals("EdgeGateway")) {
                countNames(object.get("spec"), "");
            }
            inventory
                    .add(version, kind, object)
                    .ifPresent(before -> warnings.accept(object.place() + ": this " + kind
                            + " replaces the one of the same name at " + before.place()));
        } catch (BadInput e) {
            keep(e);
        }
    }

    private void countNames(Element element, String key) throws BadInput {
        if (element.json().isTextual() && NAME_FIELDS.contains(key)) {
            limits.countName(element);
        }
        for (Map.Entry<String, Element> field : element.fields().entrySet()) {
            countNames(field.getValue(), field.getKey());
        }
        for (Element item : element.items()) {
            countNames(item, key);
        }
    }

    /** A limit that ended the reading comes first, as only the first faults are shown. */
    private void keep(BadInput e) {
        faults.addAll(limits.isExceeded() ? 0 : faults.size(), e.faults());
    }
}
