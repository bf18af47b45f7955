package dev.edgegateway.model;

/** Which Service a request or a grant belongs to. */
public record ServiceName(Label namespace, Label name) {
    @Override
    public String toString() {
        return "Service " + namespace + "/" + name;
    }
}
