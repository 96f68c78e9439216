// Faces, lines or dots from 32-bit corners in base 64, for NiceGUI's scene.
import { THREE } from "nicegui-scene";

const pen = Object.assign(document.createElement("canvas"), { width: 32, height: 32 }).getContext("2d");
Object.assign(pen, { fillStyle: "white", strokeStyle: "#999", lineWidth: 3 }).arc(16, 16, 14, 0, 7);
pen.fill();
pen.stroke();
const DOT = new THREE.CanvasTexture(pen.canvas);

export default class Shape {
  create_mesh(kind, corners, color, opacity, size) {
    const values = new Float32Array(Uint8Array.from(atob(corners), (it) => it.charCodeAt(0)).buffer);
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.BufferAttribute(values, 3));
    const mesh = this[kind](geometry, { color, opacity, transparent: true }, size);
    // The scene does not free the graphics card's memory, and a slider makes many shapes.
    mesh.addEventListener("removed", () =>
      mesh.traverse((it) => [it.geometry, it.material].forEach((held) => held?.dispose())),
    );
    return mesh;
  }

  faces(geometry, look) {
    const solid = look.opacity == 1;
    const material = new THREE.MeshLambertMaterial({
      ...look,
      transparent: !solid,
      depthWrite: solid,
      side: THREE.DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
    });
    geometry.computeVertexNormals();
    return new THREE.Mesh(geometry, material).add(this.edges(geometry, look));
  }

  edges(geometry, look) {
    const ink = { color: new THREE.Color(look.color).multiplyScalar(0.3), opacity: 0.6, transparent: true };
    return this.lines(new THREE.EdgesGeometry(geometry, 30), ink);
  }

  // A volume that may lie inside the hull.
  ghost(geometry, look) {
    const mesh = this.faces(geometry, look);
    Object.assign(mesh.material, { depthTest: false, side: THREE.FrontSide });
    return Object.assign(mesh, { renderOrder: 1 });
  }

  lines(geometry, look) {
    const lines = new THREE.LineSegments(geometry, new THREE.LineBasicMaterial(look));
    lines.raycast = () => {};
    return lines;
  }

  // A mark shows through whatever is in front of it.
  marks(geometry, look) {
    return Object.assign(this.lines(geometry, { ...look, depthTest: false }), { renderOrder: 2 });
  }

  dots(geometry, look, size) {
    // A point's size takes no account of the camera's narrow angle.
    const material = new THREE.PointsMaterial({ ...look, size: 10 * size, map: DOT, alphaTest: 0.2, depthTest: false });
    const dots = new THREE.Points(geometry, material);
    dots.raycast = (ray, hits) => {
      ray.params.Points.threshold = size;
      THREE.Points.prototype.raycast.call(dots, ray, hits);
    };
    return Object.assign(dots, { renderOrder: 3 + size });
  }

  // The scene draws every frame for ever, even once it is off the page. That would take the
  // graphics card from the CAD program, so this empty shape makes it draw only what has changed.
  thrift(geometry) {
    const mesh = Object.assign(new THREE.Mesh(geometry), { frustumCulled: false, raycast() {} });
    mesh.onBeforeRender = (renderer) => {
      const { render, setSize } = renderer;
      let drawn = "";
      mesh.onBeforeRender = () => {};
      renderer.setSize = (...size) => ((drawn = ""), setSize.apply(renderer, size));
      renderer.render = (scene, camera) => {
        // A narrow view is fitted by its width.
        camera.zoom = Math.min(1, camera.aspect / 1.55);
        camera.updateProjectionMatrix();
        const state = [];
        for (const root of [camera, scene])
          root.traverseVisible((it) => state.push(it.id, ...it.position, ...it.quaternion));
        const now = state.map((it) => it.toFixed(6)).join();
        if (now != drawn && renderer.domElement.isConnected) render.call(renderer, scene, camera);
        drawn = now;
      };
    };
    return mesh;
  }

  // The surface at z = 0, which fades toward its rim and tints what lies beneath it.
  water(_, look, size) {
    const disc = new THREE.RingGeometry(0, size, 64, 12);
    const { r, g, b } = new THREE.Color(look.color);
    const at = disc.attributes.position;
    const colors = [...Array(at.count).keys()].flatMap((i) => {
      const out = Math.hypot(at.getX(i), at.getY(i)) / size;
      return [r, g, b, 1 - THREE.MathUtils.smoothstep(out, 0.4, 1)];
    });
    disc.setAttribute("color", new THREE.Float32BufferAttribute(colors, 4));
    const material = new THREE.MeshBasicMaterial({
      ...look,
      color: "white",
      vertexColors: true,
      depthWrite: false,
      side: THREE.DoubleSide,
    });
    return Object.assign(new THREE.Mesh(disc, material), { renderOrder: -1, raycast() {} });
  }
}
