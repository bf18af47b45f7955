package dev.edgegateway.view;

/**
 * An object that would admit names, but for which the operator has no room in its memory.
 *
 * @param generation 0 unless we write the object's status
 */
public record Stub(ObjectRef ref, long generation) {}
