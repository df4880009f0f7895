package io.tlog.otlp.internal.proto;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Lays records out under their groups, as one export request. Each record is copied once. */
public final class RequestWriter {
  /** A metric holds one kind of data, so a second kind under its name gets a metric of its own. */
  private static final int DATA_DEPTH = 3;

  private static final class Node {
    final Group group;
    final List<Node> children = new ArrayList<>();
    int size;
    int writeAt;

    Node(Group group) {
      this.group = group;
    }
  }

  private final Map<Group, Node> nodes = new HashMap<>();
  private final List<Node> resources = new ArrayList<>();

  /** Run {@code i} of the records ends at {@code ends[i]}, and belongs in {@code groups.get(i)}. */
  public void write(byte[] records, int[] ends, List<Group> groups, ProtoWriter out) {
    out.setSize(0);
    nodes.clear();
    resources.clear();
    eachRun(ends, groups, (node, from, to) -> node.size += to - from);
    resources.forEach(RequestWriter::measure);
    resources.forEach(node -> layOut(node, out));
    eachRun(
        ends,
        groups,
        (node, from, to) -> {
          System.arraycopy(records, from, out.array(), node.writeAt, to - from);
          node.writeAt += to - from;
        });
  }

  private interface RunAction {
    void accept(Node node, int from, int to);
  }

  private void eachRun(int[] ends, List<Group> groups, RunAction action) {
    for (int i = 0; i < groups.size(); i++) {
      action.accept(node(groups.get(i)), i == 0 ? 0 : ends[i - 1], ends[i]);
    }
  }

  private Node node(Group group) {
    Node node = nodes.get(group);
    if (node == null) {
      node = new Node(group);
      if (depth(group) == DATA_DEPTH) {
        nodes.remove(group.parent);
      }
      (group.parent == null ? resources : node(group.parent).children).add(node);
      nodes.put(group, node);
    }
    return node;
  }

  private static int depth(Group group) {
    return group.parent == null ? 0 : 1 + depth(group.parent);
  }

  /** Makes a node's size that of its whole message, and returns that with its tag and length. */
  private static int measure(Node node) {
    node.size += node.group.head.length;
    for (Node child : node.children) {
      node.size += measure(child);
    }
    return 1 + ProtoWriter.varintSize(node.size) + node.size;
  }

  private static void layOut(Node node, ProtoWriter out) {
    out.tag(node.group.field, ProtoWriter.DELIMITED);
    out.varint(node.size);
    out.reserve(node.size);
    int end = out.size() + node.size;
    out.add(node.group.head);
    node.children.forEach(child -> layOut(child, out));
    node.writeAt = out.size();
    out.setSize(end);
  }
}
