package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.re2j.Pattern;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Specs made from nothing but a CRD's schema: good ones, and for each field ones at and past its bounds. */
final class SpecGenerator {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;
    private static final String ITEM = "[]";
    /** Each pattern in a schema must take one of these. */
    private static final List<String> TEXTS = List.of(
            "a",
            "b-1",
            "a.test",
            "*.a.test",
            "A_b",
            "-a",
            "a-",
            "a..b",
            "",
            " ",
            "a b",
            "a\n",
            " a.test\t",
            "a\u000b",
            "a\u00a0b",
            "a\u2028",
            "é",
            "٣",
            "80",
            "20000-20100",
            "192.0.2.1",
            "192.0.2.1\n",
            "192.0.2.0/24",
            "::1",
            "2001:db8::/32",
            "[::1]",
            "a:22",
            "root@a",
            "/etc/haproxy",
            "/opt/a",
            "/opt/",
            "30s",
            "1h30m",
            "30s\n",
            "1.5s",
            "https://a.test",
            "a,b");

    private final JsonNode root;
    private final Random random;

    /** A part of the schema. The steps lead to it from the spec. */
    record Site(List<String> steps, JsonNode schema) {
        /** As in {@code spec.hosts[].name}, for the items of a list and of a map alike. */
        String path() {
            return Stream.concat(Stream.of("spec"), steps.stream())
                    .reduce((path, step) -> path + (step.equals(ITEM) ? "" : ".") + step)
                    .orElseThrow();
        }
    }

    SpecGenerator(JsonNode specSchema, long seed) {
        this.root = specSchema;
        this.random = new Random(seed);
    }

    List<Site> sites() {
        return below(new Site(List.of(), root)).toList();
    }

    private static Stream<Site> below(Site site) {
        List<String> steps = new ArrayList<>();
        site.schema().path("properties").fieldNames().forEachRemaining(steps::add);
        if (!child(site.schema(), ITEM).isMissingNode()) {
            steps.add(ITEM);
        }
        return Stream.concat(
                Stream.of(site),
                steps.stream()
                        .flatMap(step -> below(new Site(
                                Stream.concat(site.steps().stream(), Stream.of(step))
                                        .toList(),
                                child(site.schema(), step)))));
    }

    private static JsonNode child(JsonNode schema, String step) {
        return step.equals(ITEM)
                ? schema.path(schema.has("items") ? "items" : "additionalProperties")
                : schema.path("properties").path(step);
    }

    List<JsonNode> specs() {
        List<JsonNode> specs = new ArrayList<>();
        for (Site site : sites()) {
            probes(site.schema()).forEach(probe -> specs.add(around(root, site.steps(), probe, 0)));
            if (site.schema().has("properties")) {
                variations(site)
                        .limit(20L
                                * site.schema().path("x-kubernetes-validations").size())
                        .forEach(specs::add);
            }
        }
        return specs;
    }

    /** Endless specs that differ at the site. They meet and break its rules by chance, as values are few. */
    Stream<JsonNode> variations(Site site) {
        return Stream.generate(() -> around(
                root,
                site.steps(),
                site.schema().has("properties")
                        ? typed(site.schema(), pick(List.of(0.25, 0.4)))
                        : JSON.textNode(pick(TEXTS)),
                pick(List.of(0.0, 0.3))));
    }

    /** Holds the value at the end of the steps, and at the top each optional field with the chance given. */
    private JsonNode around(JsonNode schema, List<String> steps, JsonNode value, double optional) {
        if (steps.isEmpty()) {
            return value;
        }
        JsonNode inner = around(child(schema, steps.get(0)), steps.subList(1, steps.size()), value, 0);
        if (schema.has("items")) {
            return JSON.arrayNode().add(inner);
        }
        boolean ruled = schema != root && schema.has("x-kubernetes-validations");
        return ((ObjectNode) typed(schema, ruled ? 0.3 : optional))
                .set(steps.get(0).replace(ITEM, "key"), inner);
    }

    /** A value that suits the schema field by field. It may still break a rule that spans fields. */
    private JsonNode typed(JsonNode schema, double optional) {
        return switch (schema.path("type").asText()) {
            case "boolean" -> JSON.booleanNode(random.nextBoolean());
            case "integer" ->
                JSON.numberNode(Math.min(
                        schema.path("maximum").asLong(Long.MAX_VALUE),
                        Math.max(schema.path("minimum").asLong(), pick(List.of(22, 22, 80, 443, 6443, 8000)))));
            case "string" -> JSON.textNode(pick(suitable(schema)));
            case "array" ->
                list(
                        schema,
                        Math.max(schema.path("minItems").asInt(), optional == 0 ? 0 : random.nextInt(3)),
                        () -> typed(schema.get("items"), optional));
            default -> object(schema, optional);
        };
    }

    private ObjectNode object(JsonNode schema, double optional) {
        ObjectNode object = JSON.objectNode();
        List<String> required = texts(schema.path("required"));
        schema.path("properties").properties().forEach(field -> {
            if (required.contains(field.getKey()) || random.nextDouble() < optional) {
                object.set(field.getKey(), typed(field.getValue(), optional));
            }
        });
        return object;
    }

    private static ArrayNode list(JsonNode schema, int size, Supplier<JsonNode> items) {
        ArrayNode list = JSON.arrayNode();
        for (int i = 0; i < size; i++) {
            JsonNode item = items.get();
            for (String key : texts(schema.path("x-kubernetes-list-map-keys"))) {
                ((ObjectNode) item).put(key, "key" + i);
            }
            list.add(item);
        }
        return list;
    }

    private List<JsonNode> probes(JsonNode schema) {
        List<JsonNode> probes = new ArrayList<>(List.of(typed(schema, 0.3), JSON.nullNode()));
        probes.add(pick(List.of(JSON.textNode("1"), JSON.numberNode(1), JSON.booleanNode(true))));
        probes.add(pick(List.of(JSON.arrayNode(), JSON.objectNode())));
        switch (schema.path("type").asText()) {
            case "integer" -> numberProbes(schema, probes);
            case "string" -> textProbes(schema).forEach(text -> probes.add(JSON.textNode(text)));
            case "array" -> listProbes(schema, probes);
            case "object" -> objectProbes(schema, probes);
            default -> probes.add(JSON.textNode("true"));
        }
        return probes;
    }

    private static void numberProbes(JsonNode schema, List<JsonNode> probes) {
        long least = schema.path("minimum").asLong(Integer.MIN_VALUE);
        long most = schema.path("maximum").asLong(Integer.MAX_VALUE);
        Stream.of(least - 1, least, most, most + 1).map(JSON::numberNode).forEach(probes::add);
        probes.add(JSON.numberNode(least + 0.5));
        probes.add(JSON.numberNode(BigInteger.TWO.pow(64).add(BigInteger.valueOf(least))));
    }

    private List<String> textProbes(JsonNode schema) {
        List<String> texts = new ArrayList<>(TEXTS);
        Collections.shuffle(texts, random);
        List<String> suitable = suitable(schema);
        List<String> probes = new ArrayList<>(texts.subList(0, 3));
        texts.stream().filter(text -> !suitable.contains(text)).limit(2).forEach(probes::add);

        String good = pick(suitable);
        probes.addAll(List.of(good.toUpperCase(Locale.ROOT), good + "\n"));
        probes.addAll(texts(schema.path("enum")));
        int room = schema.path("maxLength").asInt() - good.length();
        if (room > 0) {
            String filler = suitable.contains("é") ? "\uD83D\uDE00" : "1";
            probes.addAll(List.of(good + filler.repeat(room), good + filler.repeat(room + 1)));
        }
        return probes;
    }

    private void listProbes(JsonNode schema, List<JsonNode> probes) {
        JsonNode item = typed(schema.get("items"), 0.2);
        probes.add(JSON.arrayNode());
        probes.add(JSON.arrayNode().add(item).add(item));
        if (schema.has("maxItems")) {
            ArrayNode tooMany = list(schema, schema.get("maxItems").asInt() + 1, item::deepCopy);
            ArrayNode most = tooMany.deepCopy();
            most.remove(0);
            probes.addAll(List.of(most, tooMany));
        }
    }

    private void objectProbes(JsonNode schema, List<JsonNode> probes) {
        probes.add(object(schema, 0).put("unknown", 1));
        probes.add(object(schema, 0).putNull("unknown"));
        texts(schema.path("required"))
                .forEach(field -> probes.add(object(schema, 0.3).without(field)));
        if (schema.has("maxProperties")) {
            ObjectNode most = JSON.objectNode();
            while (most.size() < schema.get("maxProperties").asInt()) {
                most.set("key" + most.size(), typed(child(schema, ITEM), 0));
            }
            probes.add(most);
            probes.add(most.deepCopy().set("more", typed(child(schema, ITEM), 0)));
            probes.add(most.deepCopy().putNull("more"));
        }
    }

    private static List<String> suitable(JsonNode schema) {
        if (schema.has("enum")) {
            return texts(schema.get("enum"));
        }
        String rule = schema.at("/x-kubernetes-validations/0/rule").asText();
        Pattern pattern = Pattern.compile(
                rule.startsWith("self.matches(r'")
                        ? rule.substring(rule.indexOf('\'') + 1, rule.lastIndexOf('\''))
                        : schema.path("pattern").asText());
        List<String> suitable =
                TEXTS.stream().filter(text -> pattern.matcher(text).find()).toList();
        if (suitable.isEmpty()) {
            throw new AssertionError("Add a text that matches " + pattern + " to SpecGenerator.TEXTS");
        }
        return suitable;
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
