package dev.edgegateway.render;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.model.UserTemplate;
import dev.edgegateway.template.Template;
import dev.edgegateway.template.TemplateException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Renders haproxy.cfg: the template and extraConfig, between the lines by which we stage and confirm any config. */
public final class ConfigRenderer {
    public static final String BUILT_IN = Resources.text(ConfigRenderer.class, "haproxy.cfg.tftpl");

    private static final String HEAD = """
            # Written by edgegateway, which undoes changes to this file. Change the EdgeGateway instead.
            global
                default-path config
            %s
            """;
    private static final String TAIL = """

            global
                stats socket %s mode 600 level admin
            """;
    private static final String DESCRIPTION = "    description ";
    private static final String SHARED = ", so each would get some of the other's clients. To keep a site of your own,"
            + " bind it to a loopback port such as 127.0.0.1:8080, and send its names there with an entry of"
            + " spec.routes that has the server 127.0.0.1 and that targetPort.";

    private final EdgeConfig config;
    private final List<ExposedService> services;
    private final HostFacts facts;
    private final Listeners listeners;

    private ConfigRenderer(EdgeConfig config, List<ExposedService> services, HostFacts facts) {
        this.services = services;
        this.config = config;
        this.facts = facts;
        listeners = new Listeners(config, services, facts);
    }

    public static Result<ConfigFile> render(EdgeConfig config, HostFacts facts) {
        return render(config, List.of(), facts);
    }

    public static Result<ConfigFile> render(EdgeConfig config, List<ExposedService> services, HostFacts facts) {
        return new ConfigRenderer(config, services, facts).render();
    }

    /** The config's text without its last line, which is the hash of the others. */
    static String unsigned(ConfigFile config) {
        return config.text().substring(0, config.text().lastIndexOf(DESCRIPTION));
    }

    /** The config with an edit of that text. */
    static ConfigFile signed(ConfigFile config, String text) {
        String hash = Sha256.abbreviate(Sha256.of(text));
        return new ConfigFile(
                text + DESCRIPTION + hash + "\n",
                hash,
                config.lists(),
                new ConfigText(text).binds(),
                config.pools(),
                config.routes(),
                config.services());
    }

    /** What the gateway's owner should know about how a config of their own admits names. */
    public static Optional<Notice> caveat(ConfigFile config) {
        if (config.lists().contains(Release.ALLOW_LIST)) {
            return Optional.of(Notice.warning(
                    "AllowListLimits",
                    "The template reads allow_domains.txt, which cannot express audiences, plain HTTP, routes, challenge-only names or"
                            + " one-label wildcards (*.example.com is written as .example.com), and takes a reload to change."
                            + " A suffix match on it also admits look-alikes: example.com lets in evilexample.com, so the list lacks each entry that a private name ends with."
                            + " The built-in template has none of these limits."));
        }
        if (!config.lists().contains(Release.MAP)) {
            return Optional.of(Notice.normal(
                    "NamesNotUsed",
                    "The config reads neither domains.map nor allow_domains.txt from HAProxy's folder, so Ingresses and"
                            + " AllowedDomains do not change what it admits."));
        }
        return Optional.empty();
    }

    private Result<ConfigFile> render() {
        Optional<String> overlap = listeners.overlap();
        if (overlap.isPresent()) {
            return Result.failed(Reason.SPEC_INVALID, overlap.get());
        }
        TemplateVariables variables = variables(Map.of());
        UserTemplate template = config.template();
        boolean builtIn = template.source() == null
                && template.vars().isEmpty()
                && template.expressions().isEmpty();
        return body(variables)
                .then(body -> builtIn ? Result.ok(body) : checked(body, variables.filters()))
                .then(this::withExtraConfig)
                .then(this::wrap);
    }

    private TemplateVariables variables(Map<String, Object> marks) {
        return new TemplateVariables(config, services, facts, listeners, marks);
    }

    private Result<String> body(TemplateVariables ours) {
        UserTemplate template = config.template();
        return UserVariables.add(template, ours.all()).then(variables -> {
            try {
                String source = requireNonNullElse(template.source(), BUILT_IN);
                // Windows editors add a byte order mark, which HAProxy would read as part of the first word.
                return Result.ok(
                        Template.parse(source.replaceFirst("^\uFEFF", "")).render(variables));
            } catch (TemplateException e) {
                return invalid(String.valueOf(e.getMessage()));
            }
        });
    }

    /** It names every fault that it finds, so that one round of edits is enough. */
    private Result<String> checked(String body, List<Filter> filters) {
        ConfigText text = new ConfigText(body);
        if (text.excess().isPresent()) {
            return invalid(text.excess().get());
        }
        List<String> faults = new ArrayList<>();
        unfit(text).ifPresent(faults::add);
        needsRoot(text).ifPresent(faults::add);
        text.lineOutsideSections()
                .ifPresent(
                        line -> faults.add(Problem.quote(line) + " is in no section. Start with one, such as global."));
        if (text.movesDefaultPath()) {
            faults.add("it sets default-path, so HAProxy would not read the staged lists. Remove that line.");
        }
        if (config.template().source() != null && !text.listens() && !new ConfigText(config.extraConfig()).listens()) {
            faults.add("it gives a config with no bind line, which would close every port.");
        }
        List<String> ignored = ControllerPools.ignoredBy(text, config);
        if (!ignored.isEmpty()) {
            faults.add(
                    "it ignores " + Problem.some(ignored) + ", and so would not send each name to its own controller."
                            + " Give each item of edge.controllers a use_backend rule.");
        }
        new SourceFilters(text, listeners, marks -> body(variables(marks)).toOptional())
                .fault(filters)
                .ifPresent(faults::add);
        if (faults.isEmpty()) {
            return Result.ok(body);
        }
        extraFault().ifPresent(faults::add);
        return invalid(String.join(" Also, ", faults));
    }

    private static Optional<String> unfit(ConfigText text) {
        return text.excess().or(() -> text.sharedSocket().map(pair -> pair + SHARED));
    }

    private Result<String> withExtraConfig(String body) {
        String extra = config.extraConfig();
        return extraFault()
                .map(fault -> Result.<String>failed(Reason.CONFIG_INVALID, fault))
                .orElseGet(() -> Result.ok(extra.isBlank() ? endLine(body) : endLine(body) + "\n" + endLine(extra)));
    }

    private Optional<String> extraFault() {
        ConfigText text = new ConfigText(config.extraConfig());
        return text.lineOutsideSections()
                .map(line -> "it takes whole sections, but " + Problem.quote(line)
                        + " is in none. Start with one, such as listen.")
                .or(() -> needsRoot(text))
                .map(fault -> "spec.extraConfig: " + fault);
    }

    private Result<ConfigFile> wrap(String body) {
        boolean denies = body.contains(DeniedMap.IN_CONFIG);
        String wrapped = ListPaths.shorten(HEAD.formatted(denies ? DeniedMap.DEFAULT_FOLDER : "") + body, facts.paths())
                + TAIL.formatted(facts.paths().socket());
        ConfigText text = new ConfigText(wrapped);
        Optional<String> unfit = unfit(text);
        if (unfit.isPresent()) {
            return config.extraConfig().isBlank()
                    ? invalid(unfit.get())
                    : Result.failed(Reason.CONFIG_INVALID, "spec.extraConfig: " + unfit.get());
        }
        String hash = Sha256.abbreviate(Sha256.of(wrapped));
        return Result.ok(new ConfigFile(
                wrapped + DESCRIPTION + hash + "\n",
                hash,
                Stream.concat(
                                Stream.of(Release.MAP, Release.ALLOW_LIST).filter(list -> ListPaths.isRead(list, text)),
                                Stream.of(Release.DENIED).filter(map -> denies && text.mentions("/" + map)))
                        .toList(),
                text.binds(),
                ServerPools.usedBy(text, config),
                config.web().routes().stream().map(route -> route.name().text()).toList(),
                services));
    }

    private <T> Result<T> invalid(String cause) {
        return Result.failed(Reason.TEMPLATE_INVALID, config.template().origin() + ": " + cause);
    }

    private Optional<String> needsRoot(ConfigText text) {
        List<String> settings = facts.root() ? List.of() : text.settingsThatNeedRoot();
        return settings.isEmpty()
                ? Optional.empty()
                : Optional.of("it sets " + String.join(" and ", settings)
                        + ", which fails on a host where HAProxy does not start as root. Remove "
                        + (settings.size() == 1 ? "that line." : "those lines."));
    }

    private static String endLine(String text) {
        return text.endsWith("\n") ? text : text + "\n";
    }
}
