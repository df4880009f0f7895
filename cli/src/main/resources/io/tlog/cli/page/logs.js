// The Logs view: each log, or each message with its count.
const templateOf = (log) => log.template || log.name;

// The groups on show, by template.
let messages = new Map();

function groupByMessage(found) {
  const groups = new Map();
  for (const log of found) {
    let group = groups.get(templateOf(log));
    if (!group) {
      group = { count: 0, first: Infinity, last: 0, level: log.level, text: log.name };
      groups.set(templateOf(log), group);
    }
    group.count++;
    group.first = Math.min(group.first, log.start || Infinity);
    group.last = Math.max(group.last, log.start);
    group.level = Math.max(group.level, log.level);
    if (group.text !== log.name) group.text = templateOf(log);
  }
  return groups;
}

function drawMessage(template) {
  const group = messages.get(template);
  const row = button(
    "row",
    () => {
      // The prefix keeps an empty message apart from no choice.
      go({ group: "", like: `~${template}` });
      byId("like").focus();
    },
    element("b", "count", number(group.count)),
    element("span", levelOf(group), levelOf(group)),
    element("span", "cut", shortened(group.text, 400)),
    quiet(group.last ? `first ${time(group.first).slice(0, 19)}` : ""),
    quiet(group.last ? `last ${time(group.last).slice(0, 19)}` : ""),
  );
  return element("div", "", row);
}

const logList = new PagedList("log-list", drawLog);
const messageList = new PagedList("message-list", drawMessage, {
  versionOf: (template) => JSON.stringify(messages.get(template)),
});

// New logs come in at the top, and would push away what the user has opened or scrolled to.
function isBeingRead(list) {
  return Boolean(list.querySelector(".details")) || list.getBoundingClientRect().top < 0;
}

let listIsHeld = false;

function drawLogs(filters, isUpdate) {
  const like = settings.like ? settings.like.slice(1) : null;
  const found = logs.filter(
    (log) =>
      filters.isSevere(log) && (like === null || templateOf(log) === like) && filters.admits(log),
  );
  drawHistogram(found, isUpdate);
  byId("like").hidden = like === null;
  byId("like").textContent = `✕ Only ${shortened(like ?? "", 60)}`;
  byId("log-list").hidden = Boolean(settings.group);
  byId("message-list").hidden = !settings.group;
  listIsHeld = isUpdate && !settings.group && isBeingRead(byId("log-list"));
  let order = listIsHeld ? "paused while you read" : `${LIVE ? "newest" : "earliest"} first`;
  if (settings.group) {
    messages = groupByMessage(found);
    order = `in ${counted(messages.size, "message")}`;
    const mostFirst = (a, b) => messages.get(b).count - messages.get(a).count;
    const templates = [...messages.keys()];
    messageList.fill(templates.length, (count) => best(templates, count, mostFirst));
  } else if (!listIsHeld) {
    logList.fill(found.length, (count) =>
      LIVE ? best(found, count, (a, b) => b.start - a.start) : found.slice(0, count),
    );
  }
  byId("log-count").textContent = `${found.length} of ${logs.length}, ${order}`;
}

const logsAreBehind = () => view === "logs" && listIsHeld && !isBeingRead(byId("log-list"));
