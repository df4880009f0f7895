package io.tlog.cli.input.text;

/**
 * What a program printed, without the wrapper that a container tool put around it. The container is
 * empty and the time is none if the wrapper did not say.
 *
 * @param fromRuntime whether the wrapper alone proves that the input is a log
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Line(byte[] content, long time, String container, boolean fromRuntime) {}
