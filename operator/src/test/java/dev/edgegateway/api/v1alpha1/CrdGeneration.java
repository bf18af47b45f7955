package dev.edgegateway.api.v1alpha1;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceColumnDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import io.fabric8.kubernetes.api.model.apiextensions.v1.ValidationRuleBuilder;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Generates the CRDs with fabric8, and adds what it cannot read off the types: our annotations and the defaults. */
final class CrdGeneration implements CRDPostProcessor {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final List<String> COLUMN_ORDER =
            List.of("Ready", "Status", "Hosts", "Workers", "Domains", "Age", "Message");

    /** The YAML of each CRD, by file name. */
    static Map<String, String> files() {
        Map<String, ByteArrayOutputStream> outputs = new TreeMap<>();
        new CRDGenerator()
                .customResourceClasses(List.of(EdgeGateway.class, AllowedDomain.class))
                .withPostProcessor(new CrdGeneration())
                .withOutput(new CRDGenerator.CRDOutput<ByteArrayOutputStream>() {
                    @Override
                    public ByteArrayOutputStream outputFor(String name) {
                        return outputs.computeIfAbsent(
                                name.replace("-v1", "") + ".yaml", key -> new ByteArrayOutputStream());
                    }

                    @Override
                    public java.net.URI crdURI(String name) {
                        return new java.io.File(name).toURI();
                    }

                    @Override
                    public void close() {}
                })
                .generate();
        Map<String, String> files = new TreeMap<>();
        outputs.forEach((name, output) -> files.put(name, output.toString(UTF_8)));
        return files;
    }

    @Override
    public HasMetadata process(HasMetadata resource, String version) {
        var crd = (CustomResourceDefinition) resource;
        var served = crd.getSpec().getVersions().get(0);
        served.getAdditionalPrinterColumns()
                .sort(Comparator.comparing(
                        (CustomResourceColumnDefinition column) -> COLUMN_ORDER.indexOf(column.getName())));
        // The API server drops a priority of 0, which Argo CD would then show as drift.
        served.getAdditionalPrinterColumns().stream()
                .filter(column -> column.getPriority() == 0)
                .forEach(column -> column.setPriority(null));

        boolean gateway = crd.getSpec().getNames().getKind().equals("EdgeGateway");
        JSONSchemaProps root = served.getSchema().getOpenAPIV3Schema();
        root.setRequired(List.of("spec"));
        section(root.getProperties().get("spec"), gateway ? EdgeGatewaySpec.class : AllowedDomainSpec.class, true);
        section(
                root.getProperties().get("status"),
                gateway ? EdgeGatewayStatus.class : AllowedDomainStatus.class,
                true);
        if (gateway) {
            root.getProperties().get("spec").getXKubernetesValidations().add(0, PortRule.rule());
        }
        root.getProperties().get("status").setDefault(JSON.createObjectNode());
        return crd;
    }

    /** @param defaults false inside list items, where Argo CD would see a default as drift */
    private static void section(JSONSchemaProps schema, Class<?> type, boolean defaults) {
        JsonNode empty = JSON.valueToTree(JSON.convertValue(Map.of(), type));
        for (RecordComponent component : type.getRecordComponents()) {
            JSONSchemaProps field = schema.getProperties().get(component.getName());
            field.setNullable(null);
            annotate(field, component);
            JsonNode value = empty.path(component.getName());
            if (component.getType().isRecord()) {
                section(field, component.getType(), defaults && !value.isNull());
                if (defaults && field.getProperties().values().stream().anyMatch(child -> child.getDefault() != null)) {
                    field.setDefault(JSON.createObjectNode());
                }
            } else if (defaults && !value.isNull() && (value.isValueNode() || !value.isEmpty())) {
                field.setDefault(value);
            }
            if (component.getType() == List.class
                    && ((ParameterizedType) component.getGenericType()).getActualTypeArguments()[0]
                            instanceof Class<?> item
                    && item.isRecord()) {
                section(field.getItems().getSchema(), item, false);
            }
        }
    }

    private static void annotate(JSONSchemaProps field, RecordComponent component) {
        if (Boolean.TRUE.equals(field.getXKubernetesPreserveUnknownFields())) {
            field.setAdditionalProperties(null);
        }
        if (component.isAnnotationPresent(KeyedBy.class)) {
            field.setXKubernetesListType("map");
            field.setXKubernetesListMapKeys(
                    List.of(component.getAnnotation(KeyedBy.class).value()));
        }
        if (component.isAnnotationPresent(OneOf.class)) {
            field.setEnum(Arrays.stream(component.getAnnotation(OneOf.class).value())
                    .<JsonNode>map(JSON::valueToTree)
                    .toList());
        }
        if (component.isAnnotationPresent(Text.class)) {
            Syntax syntax = component.getAnnotation(Text.class).value();
            JSONSchemaProps text = field.getItems() != null
                    ? field.getItems().getSchema()
                    : field.getAdditionalProperties() != null
                            ? field.getAdditionalProperties().getSchema()
                            : field;
            text.setMaxLength((long) syntax.maxLength());
            if (!syntax.pattern().isEmpty()) {
                // A rule, not a pattern: the user reads our message instead of a regular expression.
                text.setXKubernetesValidations(List.of(new ValidationRuleBuilder()
                        .withRule("self.matches(r'" + syntax.pattern() + "')")
                        .withMessage(syntax.message())
                        .build()));
            }
        }
    }
}
