// The picture of an explorer in a running notebook: the front end of _drawing.py.

// Milliseconds with no new frame, after which the kernel is asked for a still.
const REST = 400;

function render({model, el}) {
  let timer;
  const view = new PictureView(element(el, "div", {className: "tslab-picture"}), JSON.parse(model.get("handles")), changes => {
    // Only the last of several moves may reach a busy kernel, so each holds those that are still unanswered.
    const {count, setting} = model.get("wanted"), unanswered = view.frame.answered < count ? setting : {};
    view.showRings({...view.setting, ...changes});
    model.set("wanted", {count: count + 1, setting: {...unanswered, ...changes}});
    model.save_changes();
  });
  const show = () => {
    // The ring stays under the reader's hand while the kernel catches up.
    const frame = JSON.parse(model.get("frame")), behind = frame.answered < model.get("wanted").count && view.pack;
    view.show(frame, frame, behind ? view.setting : frame.setting);
    clearTimeout(timer);
    timer = setTimeout(() => model.send({event: "rest"}), REST);
  };
  model.on("change:frame", show);
  show();
  return () => {
    clearTimeout(timer);
    view.observer.disconnect();
  };
}

export default {render};
