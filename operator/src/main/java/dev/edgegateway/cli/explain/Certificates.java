package dev.edgegateway.cli.explain;

import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Puts a server's certificate into words. Its text is untrusted, so it is always quoted. */
final class Certificates {
    private static final int DNS_NAME = 2;

    private Certificates() {}

    static String praise(X509Certificate certificate) {
        return "It is valid until " + day(certificate.getNotAfter().toInstant()) + ", from " + issuer(certificate)
                + ".";
    }

    /** A certificate for another name is nearly always untrusted too, so the wrong name is reported first. */
    static String fault(RequestOutcome.Distrusted visit, DomainPattern name, Instant now) {
        X509Certificate certificate = visit.certificate();
        List<String> names = namesOf(certificate);
        if (names.stream()
                .flatMap(entry -> DomainPattern.parse(entry).toOptional().stream())
                .noneMatch(entry -> !entry.isSuffix() && entry.covers(name))) {
            return "The certificate is for "
                    + (names.isEmpty()
                            ? Problem.quote(
                                    certificate.getSubjectX500Principal().getName())
                            : Problem.some(names.stream().map(Problem::quote).toList()))
                    + ", and not for " + name
                    + ". An ingress controller shows its default one while the Ingress has no tls entry for the name, or that entry's Secret is missing.";
        }
        Instant end = certificate.getNotAfter().toInstant();
        if (now.isAfter(end)) {
            return "The certificate expired on " + day(end) + ". Find out why it was not renewed.";
        }
        if (now.isBefore(certificate.getNotBefore().toInstant())) {
            return "The certificate is not valid before "
                    + certificate.getNotBefore().toInstant() + ". Check this machine's clock.";
        }
        return "The certificate is from " + issuer(certificate) + ", and this machine does not trust it: "
                + Problem.quote(visit.cause()) + ". For an authority of your own, give --cacert.";
    }

    private static List<String> namesOf(X509Certificate certificate) {
        try {
            return Stream.ofNullable(certificate.getSubjectAlternativeNames())
                    .flatMap(Collection::stream)
                    .filter(entry -> entry.get(0).equals(DNS_NAME))
                    .map(entry -> String.valueOf(entry.get(1)))
                    .toList();
        } catch (CertificateParsingException e) {
            return List.of();
        }
    }

    private static String issuer(X509Certificate certificate) {
        return Problem.quote(certificate.getIssuerX500Principal().getName());
    }

    private static String day(Instant time) {
        return time.atOffset(ZoneOffset.UTC).toLocalDate().toString();
    }
}
